import { z } from 'zod';
import { defineEvent, timestamp } from '../../../../platform/index.js';
import type { SheetConnection } from '../google-sheets.entities.js';

const ADDRESS =
  /^(?:https?:\/\/\S{1,300}?\/spreadsheets\/(?:u\/\d+\/)?d\/)?([\w-]{20,100})(?:[/?#]\S*)?$/;

/** Only the id is taken from it: the address itself is never dialled. */
export const spreadsheetAddress = z
  .string()
  .trim()
  .max(300)
  .refine((text) => ADDRESS.test(text), 'must be the address of a Google spreadsheet');
export const emailAddress = z.email('must be an email address').max(254);

export function spreadsheetIdIn(address: string): string {
  return ADDRESS.exec(address)?.[1] ?? '';
}

export const connectionSchema = z
  .object({
    spreadsheet_id: z.string(),
    url: z.string(),
    managed: z.boolean().meta({ description: "Made by the bot, in the operator's shared drive." }),
    connected_at: timestamp,
    synced_at: timestamp.nullable(),
  })
  .meta({ id: 'SheetConnection' });

export function presentConnection(connection: SheetConnection): z.input<typeof connectionSchema> {
  return {
    spreadsheet_id: connection.spreadsheetId,
    url: connection.url,
    managed: connection.isManaged,
    connected_at: connection.connectedAt.toISOString(),
    synced_at: connection.syncedAt?.toISOString() ?? null,
  };
}

export const sheetConnected = defineEvent({
  type: 'sheet.connected',
  summary: 'A spreadsheet was connected',
  data: connectionSchema,
});
export const sheetDisconnected = defineEvent({
  type: 'sheet.disconnected',
  summary: 'A spreadsheet was disconnected',
  data: z.object({ spreadsheet_id: z.string() }),
});
export const sheetExported = defineEvent({
  type: 'sheet.exported',
  summary: 'The voucher history has been written to a tab',
  data: z.object({ spreadsheet_id: z.string(), tab: z.string(), rows: z.int() }),
});
