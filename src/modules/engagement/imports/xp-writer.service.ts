import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { type GuildContext, SettingsService } from '../../../platform/index.js';
import {
  curveOf,
  levelingFeature,
  LevelSyncService,
  lockForBulkChange,
  setSettledXp,
} from '../leveling/index.js';
import { chunkOf, heldNow, importedRows } from './chunks.js';
import { type Writer } from './writer.js';

/** Sets XP. The levels that it brings count as settled, so none is announced or paid. */
@Injectable()
export class XpWriterService implements Writer {
  constructor(
    private readonly settings: SettingsService,
    private readonly syncs: LevelSyncService,
  ) {}

  begin(tx: GuildContext): Promise<void> {
    return lockForBulkChange(tx);
  }

  async apply(tx: GuildContext, importId: string, part: number): Promise<void> {
    const imported = importedRows(tx.guildId, importId, part);
    await tx.db.run(sql`
      update import_chunks set (changes, voice_changes) = (
        select array_agg(amount - coalesce(held, 0) order by position),
          array_agg(voice_amount - coalesce(held_voice, 0) order by position)
        from ${imported} ${heldNow('xp')})
      where ${chunkOf(tx.guildId, importId, part)}`);
    await this.set(
      tx,
      sql`select user_id, amount as xp, voice_amount as voice_xp from ${imported} where change <> 0 or voice_change <> 0`,
      'greatest',
    );
  }

  /** Takes back what the import changed, and leaves what was earned since. */
  undo(tx: GuildContext, importId: string, part: number): Promise<void> {
    const earlier = sql`
      select user_id, greatest(0, held - change) as xp,
        least(greatest(0, held_voice - voice_change), greatest(0, held - change)) as voice_xp
      from ${importedRows(tx.guildId, importId, part)} ${heldNow('xp')}
      where held is not null and (change <> 0 or voice_change <> 0)`;
    return this.set(tx, earlier, 'least');
  }

  /** Level roles follow, through the same sync as after any other change to everyone. */
  async end(tx: GuildContext): Promise<void> {
    const { enabled, rewards } = await this.settings.get(tx, levelingFeature);
    if (enabled && rewards.some(({ role_id: roleId }) => roleId)) await this.syncs.start(tx);
  }

  private async set(
    tx: GuildContext,
    totals: ReturnType<typeof sql>,
    rewarded: 'greatest' | 'least',
  ): Promise<void> {
    const curve = curveOf(await this.settings.get(tx, levelingFeature));
    await setSettledXp(tx, curve, totals, rewarded);
  }
}
