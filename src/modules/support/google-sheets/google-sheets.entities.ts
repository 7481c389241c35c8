import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../../../platform/index.js';

export const SheetConnection = defineEntity({
  name: 'SheetConnection',
  ...tenantTable('sheet_connections'),
  properties: {
    guildId: column.id().primary(),
    /** Unique across guilds, so that no two can ever write to one spreadsheet. */
    spreadsheetId: p.text().unique(),
    url: p.text(),
    /** Made by the bot, in the operator's shared drive. */
    isManaged: p.boolean(),
    /** The admin who connected or last shared it, and so can read it. */
    makerId: column.id().nullable(),
    connectedAt: column.instant(),
    syncedAt: column.instant().nullable(),
  },
});
export type SheetConnection = InferEntity<typeof SheetConnection>;

/** A row that the spreadsheet does not yet show as it is. */
export const PendingRow = defineEntity({
  name: 'SheetPendingRow',
  ...tenantTable('sheet_pending_rows'),
  properties: {
    guildId: column.id().primary(),
    formId: column.id().primary(),
    /** A submission's id, or the form's own for its header. */
    rowId: column.id().primary(),
    /** New at each change, so that one made during a write is written too. */
    revision: column.id(),
  },
});
export type PendingRow = InferEntity<typeof PendingRow>;

/** A spreadsheet that the bot made and the guild has given up. Nothing is written to it again. */
export const RetiredSheet = defineEntity({
  name: 'RetiredSheet',
  ...tenantTable('retired_sheets'),
  properties: {
    guildId: column.id().primary(),
    spreadsheetId: p.text().primary(),
    /** When it was unshared and moved to the trash. */
    removedAt: column.instant().nullable(),
  },
});
