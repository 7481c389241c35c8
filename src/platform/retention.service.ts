import { Injectable } from '@nestjs/common';
import { type RawBuilder, sql } from 'kysely';
import { Clock, HOUR } from './clock.js';
import type { Db } from './database/db.js';
import { CatalogService } from './features/catalog.service.js';
import { FaultsService } from './observability/faults.service.js';
import { Every } from './outbox/job.js';
import type { Expiry } from './privacy/retention-rules.js';
import type { SystemContext } from './tenancy/context.js';
import { limitsOf } from './privacy/table-data.js';
import { UsedLimit } from './privacy/used-limit.entities.js';

const ROWS_AT_ONCE = 10_000;
const PAGES_AT_ONCE = 500;
/** 160 MB. A larger table is read one part an hour, in at most `MOST_PARTS` parts. */
const PAGES_IN_A_PART = 20_000;
const MOST_PARTS = 24;

/** The ranges of a table's pages that are read in this hour, each from its start to before its end. */
export function pagesToRead(pageCount: number, hour: number): [number, number][] {
  const parts = Math.min(MOST_PARTS, Math.max(1, Math.ceil(pageCount / PAGES_IN_A_PART)));
  const partSize = Math.ceil(pageCount / parts);
  const first = (hour % parts) * partSize;
  const end = Math.min(pageCount, first + partSize);
  const ranges: [number, number][] = [];
  for (let page = first; page < end; page += PAGES_AT_ONCE)
    ranges.push([page, Math.min(end, page + PAGES_AT_ONCE)]);
  return ranges;
}

/** Deletes or blanks the rows that have outlived the period in their table's declaration. */
@Injectable()
export class RetentionService {
  constructor(
    private readonly catalog: CatalogService,
    private readonly faults: FaultsService,
    private readonly clock: Clock,
  ) {}

  @Every(HOUR, 'retention.prune')
  async prune({ db }: SystemContext): Promise<void> {
    for (const { table, retention } of this.catalog.tables) {
      for (const rule of retention) {
        if ('because' in rule) continue;
        await this.apply(db, table, rule).catch((error: unknown) =>
          this.faults.report(error, `pruning ${table}`),
        );
      }
    }
    for (const { name, lastsWhile } of limitsOf(this.catalog.tables)) {
      if (!lastsWhile) continue;
      const from = () => sql`limit_name = ${name} and not (${sql.raw(lastsWhile)})`;
      await this.apply(db, UsedLimit.meta.tableName, { what: name, keepMs: 0, from }).catch(
        (error: unknown) => this.faults.report(error, `pruning the uses of ${name}`),
      );
    }
  }

  private async apply(db: Db, table: string, rule: Expiry): Promise<void> {
    const isDue = dueRows(rule, this.clock.after(-rule.keepMs));
    // A row that is in use is left for the next sweep, so that the sweep never waits or deadlocks.
    const search = (where: RawBuilder<unknown>) => sql`
      select ctid from ${sql.id(table)} where ${where} and ${isDue}
      limit ${ROWS_AT_ONCE} for update skip locked`;
    const expireAll = async (found: RawBuilder<unknown>): Promise<void> => {
      const statement = sql`${change(table, rule)} where ctid = any (array(${found}))`;
      let changed;
      do changed = await db.run(statement);
      while (changed === ROWS_AT_ONCE);
    };

    if (rule.foundBy === 'index') return expireAll(search(sql`true`));
    if (rule.foundBy === 'guild')
      return expireAll(sql`
        select found.ctid from guilds, lateral (${search(sql`guild_id = guilds.guild_id`)}) as found
        limit ${ROWS_AT_ONCE}`);

    const { pages } = await db.one(sql<{ pages: number }>`
      select (pg_relation_size(${table}::regclass) / current_setting('block_size')::integer)::integer
        as pages`);
    for (const [start, end] of pagesToRead(pages, Math.floor(this.clock.millis() / HOUR)))
      await expireAll(search(sql`ctid >= ${`(${start},0)`}::tid and ctid < ${`(${end},0)`}::tid`));
  }
}

function dueRows({ from, only = 'true', blank }: Expiry, cutoff: Date): RawBuilder<unknown> {
  const isOld = typeof from === 'string' ? sql`${sql.id(from)} < ${cutoff}` : from(cutoff);
  const differences = Object.entries(blank ?? {}).map(
    ([name, value]) => sql`${sql.id(name)} is distinct from ${value}`,
  );
  const isUnchanged = blank ? sql.join(differences, sql` or `) : sql`true`;
  return sql`(${isOld}) and (${sql.raw(only)}) and (${isUnchanged})`;
}

function change(table: string, { blank }: Expiry): RawBuilder<unknown> {
  if (!blank) return sql`delete from ${sql.id(table)}`;
  const values = Object.entries(blank).map(([name, value]) => sql`${sql.id(name)} = ${value}`);
  return sql`update ${sql.id(table)} set ${sql.join(values)}`;
}
