import { sql } from 'kysely';
import { AuditEntry } from './audit/audit.entity.js';
import { Draft, PlacedPanel } from './discord/kit/kit.entities.js';
import { InteractionReceipt } from './discord/interactions/receipt.entity.js';
import { StoredEvent } from './events/event.entity.js';
import { IdempotencyKey } from './http/idempotency.entity.js';
import { RateWindow } from './http/rate-window.entity.js';
import { OutboxRow } from './outbox/outbox.entity.js';
import { guildData, memberData, mentionedIn, platformData } from './privacy/table-data.js';
import { Problem } from './problems/problem.entity.js';
import { ModuleSettings } from './settings/settings.entity.js';
import { CallHold, CallUsage, InvalidRequests } from './discord/budget/budget.entities.js';
import { RememberedRefusal } from './discord/obstacles/refusal.entity.js';
import { SecretRecord } from './config/secret-record.entity.js';
import { DAY, HOUR } from './clock.js';
import { deletedAfter, stays } from './privacy/retention-rules.js';

const NOBODY = 'Nothing about people.';

export const platformTables = [
  memberData(Draft, {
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
    keep: { because: "The audit trail is the server's record of what its admins did." },
    retention: deletedAfter(400 * DAY, { what: 'The audit trail', from: 'created_at' }),
  }),
  memberData(StoredEvent, {
    by: mentionedIn('data'),
    aboutOthers: ['data'],
    retention: deletedAfter(30 * DAY, { what: 'Events', from: 'created_at', foundBy: 'index' }),
  }),
  guildData(ModuleSettings, { retention: stays('One row for each server and module.') }),
  guildData(Problem, {
    retention: deletedAfter(30 * DAY, {
      what: 'Problems, from when they were last seen',
      from: 'last_seen_at',
    }),
  }),
  guildData(RememberedRefusal, {
    secret: 'all',
    retention: deletedAfter(DAY, {
      what: "Discord's refusals, from when the call may be tried again",
      from: 'retry_at',
    }),
  }),
  guildData(IdempotencyKey, {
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
