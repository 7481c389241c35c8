import type { EntityManager } from '@mikro-orm/postgresql';
import { type RawBuilder, sql } from 'kysely';
import type pg from 'pg';
import { type EntityQueries, entityQueries } from './entity-queries.js';
import { preparedName } from './prepared.js';
import { inShare, whileHolding } from './shares.js';
import { TENANT_ROLE, TENANT_VARIABLE } from './tables.js';
import { type Result, sendAlone, type Statement, Transaction } from './transaction.js';

export interface Database {
  readonly root: EntityManager;
  readonly pool: Promise<pg.Pool>;
}

interface Open {
  readonly transaction: Transaction;
  readonly commitListeners: (() => void)[];
}

const camelNames = new Map<string, string>();

function camelCase(column: string): string {
  let name = camelNames.get(column);
  if (name === undefined) {
    name = column.replace(/_(\w)/g, (_, letter: string) => letter.toUpperCase());
    camelNames.set(column, name);
  }
  return name;
}

function withCamelKeys<Row extends object>(row: Row): Row {
  const renamed: Record<string, unknown> = {};
  for (const column in row) renamed[camelCase(column)] = row[column];
  return renamed as Row;
}

/**
 * A handle on the database, bound to one scope. Entities go through `em`; plain SQL goes through
 * `rows` and `run`, on the same connection and under the same row-level security.
 */
export class Db {
  private entities: EntityQueries | undefined;

  /** Without a guild, it is in the system scope. `sharer` is whose share of the pool it uses. */
  constructor(
    private readonly database: Database,
    private readonly guildId?: string,
    private readonly open?: Open,
    private readonly sharer = guildId,
  ) {}

  get em(): EntityQueries {
    return (this.entities ??= entityQueries(this.forkEntities()));
  }

  get isInTransaction(): boolean {
    return this.open !== undefined;
  }

  /** Columns arrive in camelCase. `bigint` and `numeric` values arrive as strings. */
  async rows<Row extends object>(query: RawBuilder<Row>): Promise<Row[]> {
    return (await this.execute(query)).rows.map(withCamelKeys);
  }

  async maybeOne<Row extends object>(query: RawBuilder<Row>): Promise<Row | undefined> {
    return (await this.rows(query))[0];
  }

  async one<Row extends object>(query: RawBuilder<Row>): Promise<Row> {
    const row = await this.maybeOne(query);
    if (!row) throw new Error('The query returned no row.');
    return row;
  }

  /** Runs a statement and counts the rows that it changed. */
  async run(query: RawBuilder<unknown>): Promise<number> {
    return Number((await this.execute(query)).numAffectedRows);
  }

  /** Waits for whoever holds this name, and holds it until the transaction ends. */
  async lock(name: string): Promise<void> {
    await this.run(sql`select pg_advisory_xact_lock(hashtextextended(${name}, 0))`);
  }

  /** Joins the transaction under way, or starts one. */
  async transaction<T>(work: (db: Db) => Promise<T>): Promise<T> {
    if (this.isInTransaction) return work(this);

    const pool = await this.database.pool;
    const commitListeners: (() => void)[] = [];
    const result = await inShare(pool, this.sharer, async () => {
      const transaction = await Transaction.begin(pool, this.guildId);
      const db = new Db(this.database, this.guildId, { transaction, commitListeners });
      let outcome: T;
      try {
        outcome = await whileHolding(() => work(db));
      } catch (error) {
        await transaction.rollBack();
        throw error;
      }
      await transaction.commit();
      return outcome;
    });
    for (const listener of commitListeners) listener();
    return result;
  }

  /** Like `transaction`, but a failure undoes only this work and leaves the outer one usable. */
  async attempt<T>(work: (db: Db) => Promise<T>): Promise<T> {
    if (!this.open) return this.transaction(work);

    const listenersBefore = this.open.commitListeners.length;
    await this.run(sql`savepoint attempt`);
    try {
      const result = await work(this);
      await this.run(sql`release savepoint attempt`);
      return result;
    } catch (error) {
      this.open.commitListeners.length = listenersBefore;
      await this.run(sql`rollback to savepoint attempt; release savepoint attempt`);
      throw error;
    }
  }

  afterCommit(listener: () => void): void {
    if (this.open) this.open.commitListeners.push(listener);
    else listener();
  }

  private execute<Row>(query: RawBuilder<Row>): Promise<Result<Row>> {
    const { sql: text, parameters } = query.compile(this.database.root.getConnection().getClient());
    return this.send({ sql: text, parameters, name: preparedName(query, text) });
  }

  private async send<Row>(statement: Statement): Promise<Result<Row>> {
    if (this.open) return this.open.transaction.execute(statement);
    const pool = await this.database.pool;
    const { guildId, sharer } = this;
    if (guildId === undefined) return inShare(pool, sharer, () => sendAlone<Row>(pool, statement));
    // A tenant's role and guild are set for the length of a transaction, so it always needs one.
    return inShare(pool, sharer, () => Transaction.once<Row>(pool, guildId, statement));
  }

  private forkEntities(): EntityManager {
    const { guildId } = this;
    // MikroORM's own binding is slower, and applies only if a statement should go round `send`.
    const em = this.database.root.fork(
      guildId === undefined
        ? {}
        : { session: { role: TENANT_ROLE, variables: { [TENANT_VARIABLE]: guildId } } },
    );
    // MikroORM hands each statement to this context, so it takes the same way as plain SQL.
    em.setTransactionContext({ executeQuery: (statement: Statement) => this.send(statement) });
    return em;
  }
}
