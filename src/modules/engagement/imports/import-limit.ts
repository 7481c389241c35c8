import { type GuildContext, GuildLimit, type Refusal } from '../../../platform/index.js';
import { Import, type ImportStatus } from './imports.entities.js';
import { importsBusy } from './imports.errors.js';

const MAX_UNDER_WAY = 3;
export const UNDER_WAY: ImportStatus[] = ['reading', 'applying', 'undoing'];

function refuse(): Refusal {
  return importsBusy(
    `A server may have ${MAX_UNDER_WAY} imports under way. Wait for one to finish.`,
  );
}

/** The files that this process is receiving or reading, which have no row yet. */
export const uploads = new GuildLimit({ running: MAX_UNDER_WAY, underWay: MAX_UNDER_WAY, refuse });

/** Counts the imports of every process. Nobody else is counted until the transaction ends. */
export async function assertRoomForImport({ db, guildId }: GuildContext): Promise<void> {
  await db.lock(`imports:${guildId}`);
  if ((await db.em.count(Import, { guildId, status: UNDER_WAY })) >= MAX_UNDER_WAY) throw refuse();
}
