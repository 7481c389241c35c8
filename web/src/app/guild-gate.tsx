import { Outlet } from 'react-router';
import { GuildMentions } from '../discord/guild-mentions';
import { ServerSeatNotices } from '../guild/admin/server/seat-notices';
import { codeOf, Failure, Loading, useApi, useGuildId } from '../kit';
import { NotFound } from './dead-ends';

/** Shows a guild's pages to its admins, and starts them afresh for each guild. */
export function GuildGate() {
  const guildId = useGuildId();
  const guild = useApi('getGuild', guildId);

  if (codeOf(guild.error) === 'guild_not_found') {
    return <NotFound>You are no admin of this server, or the bot is not in it.</NotFound>;
  }
  if (!guild.data) return guild.error ? <Failure query={guild} /> : <Loading />;
  return (
    <GuildMentions key={guildId}>
      <ServerSeatNotices />
      <Outlet />
    </GuildMentions>
  );
}
