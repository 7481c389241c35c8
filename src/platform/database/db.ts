import type { EntityManager } from '@mikro-orm/postgresql';
import { type Kysely, type RawBuilder, sql } from 'kysely';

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
  constructor(
    readonly em: EntityManager,
    private readonly commitListeners?: (() => void)[],
  ) {}

  get isInTransaction(): boolean {
    return this.commitListeners !== undefined;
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
    return Number((await this.execute(query)).numAffectedRows ?? 0);
  }

  /** Waits for whoever holds this name, and holds it until the transaction ends. */
  async lock(name: string): Promise<void> {
    await this.run(sql`select pg_advisory_xact_lock(hashtextextended(${name}, 0))`);
  }

  /** Joins the transaction under way, or starts one. */
  async transaction<T>(work: (db: Db) => Promise<T>): Promise<T> {
    if (this.isInTransaction) return work(this);

    const listeners: (() => void)[] = [];
    const em = this.em.fork();
    const result = await em.transactional((bound) => work(new Db(bound, listeners)));
    for (const listener of listeners) listener();
    return result;
  }

  /** Like `transaction`, but a failure undoes only this work and leaves the outer one usable. */
  async attempt<T>(work: (db: Db) => Promise<T>): Promise<T> {
    if (!this.commitListeners) return this.transaction(work);

    const listenersBefore = this.commitListeners.length;
    await this.run(sql`savepoint attempt`);
    try {
      const result = await work(this);
      await this.run(sql`release savepoint attempt`);
      return result;
    } catch (error) {
      this.commitListeners.length = listenersBefore;
      await this.run(sql`rollback to savepoint attempt; release savepoint attempt`);
      throw error;
    }
  }

  afterCommit(listener: () => void): void {
    if (this.commitListeners) this.commitListeners.push(listener);
    else listener();
  }

  private async execute<Row>(query: RawBuilder<Row>): ReturnType<RawBuilder<Row>['execute']> {
    const transaction = this.em.getTransactionContext<Kysely<unknown>>();
    if (transaction) return query.execute(transaction);
    // A tenant's role and guild are set for the length of a transaction, so it always needs one.
    if (this.em.getSessionContext()) return this.transaction((db) => db.execute(query));
    return query.execute(this.em.getConnection().getClient());
  }
}
