import { sql } from 'kysely';
import { blankedAfter, DAY, deletedAfter, stays } from '../../../platform/index.js';
import { WHOLE_LIST } from './member-lists/requests.entities.js';

const IS_THREAD = 'type in (10, 11, 12)';

/** An admin has yet to pick another channel, and needs the name to know which one is meant. */
const IS_IN_USE = `(
  exists (select from problems where guild_id = channels.guild_id and key = 'channel:' || channels.id)
  or exists (select from panels where guild_id = channels.guild_id and channel_id = channels.id)
  or exists (
    select from module_settings
    where guild_id = channels.guild_id and strpos(overrides::text, '"' || channels.id || '"') > 0))`;

const nameRule = (keepMs: number, what: string, which: string) =>
  blankedAfter(
    keepMs,
    { name: '' },
    {
      what: `${what} that no setting, panel or problem names, from the deletion`,
      from: 'deleted_at',
      only: `name <> '' and ${which} and not ${IS_IN_USE}`,
      foundBy: 'index',
    },
  );

export const channelRetention = [
  nameRule(0, 'The title of a deleted thread or forum post', IS_THREAD),
  nameRule(30 * DAY, 'The name of a deleted channel', `not ${IS_THREAD}`),
  // Discord sends the title again when the thread is reopened.
  blankedAfter(
    90 * DAY,
    { name: '' },
    {
      what: 'The title of an archived thread or forum post that no setting, panel or problem names, from the archiving',
      from: 'archived_at',
      only: `name <> '' and not ${IS_IN_USE}`,
      foundBy: 'index',
    },
  ),
  // Past cycles count a thread's voltage under its channel, so this outlasts their totals.
  deletedAfter(800 * DAY, {
    what: 'The rest of a deleted channel or thread',
    from: 'deleted_at',
    only: `not ${IS_IN_USE}`,
  }),
  stays('One row for each channel and thread that Discord has, archived ones included.'),
];

export const memberRetention = [
  blankedAfter(
    90 * DAY,
    { username: 'former_member', display_name: 'Former member', avatar: null },
    { what: "A member's names and avatar, from when they left", from: 'left_at' },
  ),
  stays('One row for each person who has been a member. It tells a return from a first join.'),
];

export const memberRequestRetention = [
  deletedAfter(DAY, {
    what: 'Checks of members that no job waits for, from when they were needed',
    from: 'needed_by',
    only: `subject <> '${WHOLE_LIST}' and not exists (
      select from outbox where guild_id = member_requests.guild_id and job = member_requests.job)`,
  }),
  stays('At most one request for the whole list in each server.'),
];

export const memberChunkRetention = deletedAfter(0, {
  what: 'Parts of a member list, from the end of their request',
  from: () => sql`not exists (
    select from member_requests where guild_id = member_chunks.guild_id and nonce = member_chunks.nonce)`,
});
