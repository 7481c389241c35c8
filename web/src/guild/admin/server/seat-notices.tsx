import type { SeatNotice } from '@galvan/sdk';
import { Anchor, CloseButton, Group } from '@mantine/core';
import { useLocalStorage } from '@mantine/hooks';
import { Link } from 'react-router';
import { Note, useApi, useGuildId } from '../../../kit';

const REMEMBERED = 100;

const TONES = {
  trial_ending: 'info',
  grant_ending: 'info',
  ending: 'warn',
  payment_failed: 'warn',
  lapsed: 'warn',
} as const;

/** Each is shown until it is out of date, or is closed in this browser. */
function SeatNotices({ notices = [], billing }: { notices?: SeatNotice[]; billing?: string }) {
  const [closed, setClosed] = useLocalStorage<string[]>({
    key: 'closed-seat-notices',
    defaultValue: [],
    getInitialValueInEffect: false,
  });
  return notices
    .filter(({ id }) => !closed.includes(id))
    .map(({ id, kind, message }) => (
      <Note key={id} tone={TONES[kind]}>
        <Group justify="space-between" align="flex-start" wrap="nowrap">
          <span>
            {message}{' '}
            {billing && (
              <Anchor component={Link} to={billing} inherit underline="always">
                Open Billing
              </Anchor>
            )}
          </span>
          <CloseButton
            size="sm"
            aria-label="Close this notice"
            onClick={() => setClosed([...closed, id].slice(-REMEMBERED))}
          />
        </Group>
      </Note>
    ));
}

export function ServerSeatNotices() {
  const guildId = useGuildId();
  const { data } = useApi('listSeatNotices', guildId);
  return <SeatNotices notices={data?.data} billing={`/servers/${guildId}/billing`} />;
}

export function OwnSeatNotices() {
  return <SeatNotices notices={useApi('listOwnSeatNotices').data?.data} />;
}
