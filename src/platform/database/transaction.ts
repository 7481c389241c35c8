import pg from 'pg';
import { TENANT_ROLE, TENANT_VARIABLE } from './tables.js';
import { together } from './together.js';
import { borrow } from './borrow.js';

/** A compiled statement and its result, in the shapes that Kysely and MikroORM use. */
export interface Statement {
  readonly sql: string;
  readonly parameters: readonly unknown[];
  readonly name?: string | undefined;
}

export interface Result<Row> {
  readonly rows: Row[];
  readonly numAffectedRows: bigint;
}

/** One statement of the system's, outside any transaction. */
export async function sendAlone<Row>(pool: pg.Pool, statement: Statement): Promise<Result<Row>> {
  const client = await borrow(pool);
  try {
    const result = await send<Row>(client, statement);
    client.release();
    return result;
  } catch (error) {
    // Only an ordinary error of the server's leaves the connection sound.
    client.release(!(error instanceof pg.DatabaseError && error.severity === 'ERROR'));
    throw error;
  }
}

async function send<Row>(
  to: pg.PoolClient,
  { sql, parameters, name }: Statement,
): Promise<Result<Row>> {
  // Several statements in one string give an array, which has neither field.
  const result: { rows?: Row[]; rowCount?: number | null } = await to.query<Row & object>({
    text: sql,
    values: [...parameters],
    name,
  });
  return { rows: result.rows ?? [], numAffectedRows: BigInt(result.rowCount ?? 0) };
}

function opening(guildId: string | undefined): string {
  if (guildId === undefined) return 'begin';
  if (!/^\d+$/.test(guildId)) throw new Error(`"${guildId}" is no guild's id.`);
  return `begin; set local role ${TENANT_ROLE}; set local ${TENANT_VARIABLE} = '${guildId}'`;
}

/**
 * One transaction on a pipelined connection. Statements leave without waiting for the one before,
 * so binding it to a guild costs no round trip. If the binding fails, all that follows fails too.
 */
export class Transaction {
  private isOver = false;
  private readonly opened: Promise<unknown>;

  private constructor(
    private readonly client: pg.PoolClient,
    begin: string,
  ) {
    this.gather();
    this.opened = client.query(begin);
    // Whatever comes next reports the failure.
    this.opened.catch(() => undefined);
  }

  /** Without a guild, it is the system's. */
  static async begin(pool: pg.Pool, guildId: string | undefined): Promise<Transaction> {
    const begin = opening(guildId);
    return new Transaction(await borrow(pool), begin);
  }

  /** One statement with its own transaction, in a single round trip. */
  static async once<Row>(
    pool: pg.Pool,
    guildId: string,
    statement: Statement,
  ): Promise<Result<Row>> {
    const transaction = await Transaction.begin(pool, guildId);
    const [result] = await together(transaction.execute<Row>(statement), transaction.end('commit'));
    return result;
  }

  async execute<Row>(statement: Statement): Promise<Result<Row>> {
    if (this.isOver) throw new Error('The transaction is over.');
    this.gather();
    const [, result] = await together(this.opened, send<Row>(this.client, statement));
    return result;
  }

  async commit(): Promise<void> {
    if ((await this.end('commit')) !== 'COMMIT') {
      throw new Error('A statement had failed, so the transaction was rolled back.');
    }
  }

  /** Never fails: a connection that cannot roll back is closed, which does the same. */
  async rollBack(): Promise<void> {
    await this.end('rollback').catch(() => undefined);
  }

  private async end(how: 'commit' | 'rollback'): Promise<string> {
    this.isOver = true;
    try {
      const [, { command }] = await together(this.opened, this.client.query(how));
      this.client.release();
      return command;
    } catch (error) {
      this.client.release(true);
      throw error;
    }
  }

  /** What is sent before Node next waits goes out in one write. */
  private gather(): void {
    const { stream } = this.client.connection;
    if (stream.writableCorked) return;
    stream.cork();
    process.nextTick(() => stream.uncork());
  }
}
