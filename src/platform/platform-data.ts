import { sql } from 'kysely';
import { AuditEntry } from './audit/audit.entities.js';
import { Draft, PlacedPanel } from './discord/kit/kit.entities.js';
import { InteractionReceipt } from './discord/interactions/receipt.entities.js';
import { StoredEvent } from './events/event.entities.js';
import { IdempotencyKey } from './http/idempotency.entities.js';
import { RateWindow } from './http/rate-window.entities.js';
import { OutboxRow } from './outbox/outbox.entities.js';
import {
  guildData,
  memberData,
  mentionedIn,
  platformData,
  WRITTEN_BY_OTHERS,
} from './privacy/table-data.js';
import { Problem } from './problems/problem.entities.js';
import { ModuleSettings } from './settings/settings.entities.js';
import { CallHold, CallUsage, InvalidRequests } from './discord/budget/budget.entities.js';
import { RememberedRefusal } from './discord/obstacles/refusal.entities.js';
import { SecretRecord } from './config/secret-record.entities.js';
import { DAY, HOUR } from './clock.js';
import { deletedAfter, stays } from './privacy/retention-rules.js';
import { UsedLimit } from './privacy/used-limit.entities.js';

const NOBODY = 'Nothing about people.';
const AUDIT = "The audit trail is the server's record of what its admins did.";
const UNFINISHED = 'Unfinished work that names you, such as a message to send, goes when it ends.';

export const platformTables = [
  guildData(UsedLimit, {
    secret: ['member_hash'],
    retention: [
      deletedAfter(0, {
        what: 'What an erased member had used of a limit, from when it stops counting',
        from: 'expires_at',
      }),
      stays('A use without an end goes with its form or raffle. The highest paid level stays.'),
    ],
  }),
  memberData(Draft, {
    mentions: { in: ['data'], because: UNFINISHED },
    retention: deletedAfter(0, {
      what: 'Drafts of wizards and forms, from their expiry',
      from: 'expires_at',
      foundBy: 'index',
    }),
  }),
  guildData(PlacedPanel, {
    retention: stays(
      'One row for each panel, deleted with it or a week after its subject is over.',
    ),
  }),
  memberData(AuditEntry, {
    by: (userId) => sql`actor_id = ${userId} or ${mentionedIn('details')(userId)}`,
    aboutOthers: ['actor_id'],
    keep: { because: AUDIT },
    mentions: { in: ['details'], because: AUDIT },
    retention: deletedAfter(400 * DAY, { what: 'The audit trail', from: 'created_at' }),
  }),
  memberData(StoredEvent, {
    by: mentionedIn('data'),
    aboutOthers: ['data'],
    mentions: {
      in: ['data'],
      because:
        'The event that tells integrations to erase you, and any whose text names you, stay for 30 days.',
    },
    retention: deletedAfter(30 * DAY, { what: 'Events', from: 'created_at', foundBy: 'index' }),
  }),
  guildData(ModuleSettings, {
    mentions: { in: ['overrides'], because: WRITTEN_BY_OTHERS },
    retention: stays('One row for each server and module.'),
  }),
  guildData(Problem, {
    mentions: {
      in: ['key', 'message', 'fix', 'effects', 'need'],
      because: 'A problem report that names you stays until 30 days after it was last seen.',
    },
    retention: deletedAfter(30 * DAY, {
      what: 'Problems, from when they were last seen',
      from: 'last_seen_at',
    }),
  }),
  guildData(RememberedRefusal, {
    mentions: { in: ['key'], because: UNFINISHED },
    secret: 'all',
    retention: deletedAfter(DAY, {
      what: "Discord's refusals, from when the call may be tried again",
      from: 'retry_at',
    }),
  }),
  guildData(IdempotencyKey, {
    mentions: { in: ['owner', 'key'], because: 'Receipts of API requests stay for 7 days.' },
    secret: 'all',
    retention: deletedAfter(7 * DAY, {
      what: 'Idempotency keys and their answers',
      from: 'created_at',
      foundBy: 'index',
    }),
  }),
  guildData(InteractionReceipt, {
    secret: 'all',
    retention: deletedAfter(DAY, {
      what: 'Receipts of interactions',
      from: 'created_at',
      foundBy: 'index',
    }),
  }),
  guildData(OutboxRow, {
    mentions: { in: ['payload', 'key', 'lane', 'last_error'], because: UNFINISHED },
    secret: 'all',
    retention: [
      deletedAfter(30 * DAY, { what: 'Failed jobs', from: 'due_at', only: `state = 'failed'` }),
      stays('Any other job is deleted when it is done.'),
    ],
  }),
  platformData(
    CallHold,
    NOBODY,
    deletedAfter(DAY, { what: 'Pauses of calls to Discord, from their end', from: 'ends_at' }),
  ),
  platformData(
    InvalidRequests,
    NOBODY,
    deletedAfter(HOUR, { what: 'Counts of invalid requests', from: 'minute', foundBy: 'index' }),
  ),
  platformData(CallUsage, NOBODY, stays('One row.')),
  platformData(SecretRecord, NOBODY, stays('One row.')),
  platformData(
    RateWindow,
    'The IP addresses of failed logins, for an hour or so.',
    deletedAfter(0, {
      what: 'Counts for rate limits, with the IP addresses of failed logins, from the end of their window',
      from: 'ends_at',
    }),
  ),
];
