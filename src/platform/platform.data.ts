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

export const platformTables = [
  memberData(Draft),
  guildData(PlacedPanel),
  memberData(AuditEntry, {
    by: (userId) => sql`actor_id = ${userId} or ${mentionedIn('details')(userId)}`,
    aboutOthers: ['actor_id'],
    keep: { because: "The audit trail is the server's record of what its admins did." },
  }),
  memberData(StoredEvent, { by: mentionedIn('data'), aboutOthers: ['data'] }),
  guildData(ModuleSettings),
  guildData(Problem),
  guildData(RememberedRefusal, { secret: 'all' }),
  guildData(IdempotencyKey, { secret: 'all' }),
  guildData(InteractionReceipt, { secret: 'all' }),
  guildData(OutboxRow, { secret: 'all' }),
  ...[CallHold, CallUsage, InvalidRequests, SecretRecord].map((entity) =>
    platformData(entity, 'Nothing about people.'),
  ),
  platformData(RateWindow, 'The IP addresses of failed logins, for an hour or so.'),
];
