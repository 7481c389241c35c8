import { Injectable } from '@nestjs/common';
import { type RawBuilder, sql } from 'kysely';
import {
  AuditTrailService,
  CatalogService,
  Clock,
  DAY,
  EventsService,
  Every,
  FairSlots,
  FaultsService,
  type GuildContext,
  guildErasing,
  HooksService,
  HOUR,
  inTransaction,
  limitsOf,
  type MemberData,
  memberErasing,
  onBehalfOf,
  ScopesService,
  StandingsService,
  type SystemContext,
  UsedLimit,
  UsedLimitsService,
} from '../../../platform/index.js';
import { VoltageBansService } from '../../core/voltage-bans/index.js';
import { guildJoined, GUILDS, lockGuild } from '../../core/guilds/index.js';
import { LedgerErasureService } from '../../core/ledger/index.js';
import { memberErased } from './privacy.events.js';

export const DAYS_AFTER_REMOVAL = 30;

/** Rows that an erasure left, and why. */
export interface Kept {
  readonly table: string;
  readonly reason: string;
}

/** Erases what the modules have declared. Each erasure is one transaction. */
@Injectable()
export class ErasuresService {
  private readonly turns = new FairSlots(Infinity, 1);

  constructor(
    private readonly catalog: CatalogService,
    private readonly scopes: ScopesService,
    private readonly bans: VoltageBansService,
    private readonly ledger: LedgerErasureService,
    private readonly standings: StandingsService,
    private readonly events: EventsService,
    private readonly audit: AuditTrailService,
    private readonly hooks: HooksService,
    private readonly faults: FaultsService,
    private readonly clock: Clock,
    private readonly usedLimits: UsedLimitsService,
  ) {}

  /** It reads through several of the guild's tables, so each guild erases one member at a time. */
  member(ctx: GuildContext, userId: string): Promise<Kept[]> {
    return this.turns.run(ctx.guildId, () =>
      this.withFullRights(ctx, async (tx) => {
        await this.eraseMember(tx, userId);
        await this.audit.record(tx, 'member.erased', { user_id: userId });
        await this.events.publish(tx, memberErased, { user_id: userId });
        return this.whatStayed(tx, userId);
      }),
    );
  }

  /** Where the bot is still installed, the guild starts again as if it had just added it. */
  guild(ctx: GuildContext): Promise<Kept[]> {
    return this.withFullRights(ctx, async (tx) => this.eraseGuild(tx, !(await lockGuild(tx))));
  }

  @Every(HOUR, 'privacy.erase_departed')
  async eraseDeparted(ctx: SystemContext): Promise<void> {
    const cutoff = this.clock.after(-DAYS_AFTER_REMOVAL * DAY);
    const departed = await ctx.db.rows(sql<{ guildId: string }>`
      select guild_id from ${GUILDS} guilds where left_at <= ${cutoff} order by left_at`);

    for (const { guildId } of departed) {
      await inTransaction(onBehalfOf(ctx, guildId), async (tx) => {
        const leftAt = await lockGuild(tx);
        if (leftAt && leftAt <= cutoff) await this.eraseGuild(tx, false);
      }).catch((error: unknown) => this.faults.report(error, 'erasing a guild', { guildId }));
    }
  }

  private async eraseMember(tx: GuildContext, userId: string): Promise<void> {
    const standing = await this.standings.of(tx);
    await this.hooks.run(memberErasing, tx, userId);
    if (!(await this.bans.active(tx, userId))) await this.ledger.eraseWallet(tx, userId);

    for (const { table, member } of this.catalog.tables) {
      if (!member || (member.keep && !member.keep.where)) continue;
      const rows = sql`guild_id = ${tx.guildId} and (${member.rows(userId)})`;
      const statement = erasure(table, rows, member);
      if (member.limits)
        await this.usedLimits.eraseAndRemember(tx, standing, userId, statement, member.limits);
      else await tx.db.run(statement);
    }
    await this.standings.changed(tx, [tx.guildId]);
  }

  private async whatStayed(tx: GuildContext, userId: string): Promise<Kept[]> {
    const kept: Kept[] = [];
    const has = (table: string, rows: RawBuilder<unknown>) =>
      hasRows(tx, table, sql`guild_id = ${tx.guildId} and (${rows})`);

    for (const { table, member, mentions } of this.catalog.tables) {
      // Of a table that keeps some rows, only those are left by now.
      const own = member?.keep ? member.rows(userId) : sql`false`;
      if (member?.keep && (await has(table, own)))
        kept.push({ table, reason: member.keep.because });
      if (!mentions) continue;
      const others = sql`(${naming(userId, mentions.in)}) and (${own}) is not true`;
      if (await has(table, others)) kept.push({ table, reason: mentions.because });
    }

    const used = await this.usedLimits.namesFor(tx, userId);
    for (const { name, because } of limitsOf(this.catalog.tables))
      if (used.has(name)) kept.push({ table: UsedLimit.meta.tableName, reason: because });
    return kept;
  }

  private async eraseGuild(tx: GuildContext, isInstalled: boolean): Promise<Kept[]> {
    await this.hooks.run(guildErasing, tx);

    const kept: Kept[] = [];
    const rows = sql`guild_id = ${tx.guildId}`;
    for (const { table, owner, outlivesGuild, neededWhileInstalled } of this.catalog.tables) {
      if (owner !== 'guild' || !(await hasRows(tx, table, rows))) continue;
      const isNeeded = isInstalled && neededWhileInstalled;
      const reason = isNeeded ? 'The bot needs this until it is removed.' : outlivesGuild;
      if (reason) kept.push({ table, reason });
      else await tx.db.run(sql`delete from ${sql.id(table)} where ${rows}`);
    }
    await this.standings.changed(tx, [tx.guildId]);
    if (isInstalled) {
      await this.hooks.run(guildJoined, tx);
      await this.audit.record(tx, 'guild.erased', {});
    }
    return kept;
  }

  /**
   * A guild's own role cannot touch the ledger's history. This takes another connection, so the
   * caller must be in no transaction, whose rows it could wait on for ever.
   */
  private withFullRights<T>(
    { actor, cause, guildId }: GuildContext,
    work: (tx: GuildContext) => Promise<T>,
  ): Promise<T> {
    return inTransaction(onBehalfOf(this.scopes.system(actor, cause), guildId), work);
  }
}

function erasure(table: string, rows: RawBuilder<unknown>, { blank, keep }: MemberData) {
  const erasable = sql`${rows} and (${sql.raw(keep?.where ?? 'false')}) is not true`;
  if (!blank) return sql`delete from ${sql.id(table)} where ${erasable}`;
  const values = Object.entries(blank).map(([name, value]) => sql`${sql.id(name)} = ${value}`);
  return sql`update ${sql.id(table)} set ${sql.join(values)} where ${erasable}`;
}

function naming(userId: string, columns: readonly string[]) {
  const tests = columns.map((name) => sql`strpos(${sql.id(name)}::text, ${userId}) > 0`);
  return sql.join(tests, sql` or `);
}

async function hasRows({ db }: GuildContext, table: string, which: RawBuilder<unknown>) {
  return (
    (await db.rows(sql<object>`select from ${sql.id(table)} where ${which} limit 1`)).length > 0
  );
}
