import type { MinecraftStatus } from '@galvan/sdk';
import {
  ActionButton,
  api,
  ChannelLabel,
  Dim,
  Facts,
  formatCount,
  Loaded,
  Note,
  PageHeader,
  Panel,
  SettingsLink,
  Status,
  Time,
  useApi,
  useGuildId,
} from '../../../kit';

function serverFacts(status: MinecraftStatus) {
  const { address, player_count: count, player_names: names } = status;
  if (!status.online)
    return {
      Status: <Status tone="bad">Offline</Status>,
      Address: address,
      Reason: status.offline_reason,
    };
  return {
    Status: <Status tone="good">Online</Status>,
    Address: address,
    Version: status.version ?? <Dim>Not given</Dim>,
    Message: status.motd ?? '',
    Players:
      count === null ? (
        <Dim>Hidden</Dim>
      ) : (
        `${formatCount(count)} of ${formatCount(status.max_players ?? 0)}`
      ),
    ...(names.length > 0 && {
      [status.is_sample ? 'A sample of them' : 'Online now']: names.join(', '),
    }),
  };
}

function Server() {
  return (
    <Panel title="Server">
      <Loaded query={useApi('getMinecraftStatus', useGuildId())}>
        {(status) => <Facts facts={serverFacts(status)} />}
      </Loaded>
    </Panel>
  );
}

function Bulletin({ channelId }: { channelId: string }) {
  const guildId = useGuildId();
  const refresh = (
    <ActionButton
      run={() => api.refreshMinecraftBulletin(guildId, {})}
      done="The refresh is on its way"
    >
      Refresh now
    </ActionButton>
  );
  return (
    <Panel title="Bulletin" actions={refresh}>
      <Loaded query={useApi('getMinecraftBulletin', guildId)}>
        {({ message_id, online, since, checked_at }) => (
          <Facts
            facts={{
              Channel: <ChannelLabel id={channelId} />,
              Message: message_id ? 'Posted' : <Dim>Not posted yet</Dim>,
              ...(checked_at && { 'Last check': <Time at={checked_at} /> }),
              ...(since && {
                [online ? 'Online since' : 'Offline since']: <Time at={since} exact />,
              }),
            }}
          />
        )}
      </Loaded>
    </Panel>
  );
}

export default function Minecraft() {
  const settings = useApi('getSettings', useGuildId(), 'minecraft');
  return (
    <>
      <PageHeader
        title="Minecraft"
        description="Your Java Edition server, and the bulletin that tells members who is on."
        actions={<SettingsLink module="minecraft" />}
      />
      <Loaded query={settings}>
        {({ host, bulletin_channel_id: channelId }) =>
          host ? (
            <>
              <Server />
              {typeof channelId === 'string' ? (
                <Bulletin channelId={channelId} />
              ) : (
                <Note>Pick a channel in the settings to get a bulletin.</Note>
              )}
            </>
          ) : (
            <Note>Give the server's address in the settings to begin.</Note>
          )
        }
      </Loaded>
    </>
  );
}
