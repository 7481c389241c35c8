import { once } from 'node:events';
import { connect } from 'node:net';
import { REST } from '@discordjs/rest';
import { Routes } from 'discord-api-types/v10';
import type pg from 'pg';
import { z } from 'zod';
import type { Installation } from '../installation.js';
import { migrationNames } from '../platform/database/migrate.js';
import { TENANT_ROLE } from '../platform/database/tables.js';
import { messageOf } from '../platform/errors.js';
import { appliedMigrations } from './connect.js';
import { withClient } from '../platform/database/connection.js';

export interface Check {
  readonly isOk: boolean;
  readonly text: string;
}

const OLDEST_POSTGRES = 15;
const FEW_IDENTIFIES = 100;

async function countOf(client: pg.Client, rows: string): Promise<number> {
  return Number(
    (await client.query<{ count: string }>(`select count(*) from ${rows}`)).rows[0]?.count,
  );
}

function none(count: number, fine: string, trouble: string): Check {
  return { isOk: count === 0, text: count === 0 ? fine : `${trouble}: ${count}.` };
}

async function checkDatabase(client: pg.Client): Promise<Check[]> {
  const { rows } = await client.query<{ version: string }>(
    `select current_setting('server_version') as version`,
  );
  const version = rows[0]?.version ?? '';
  const applied = await appliedMigrations(client);
  const pending = (await migrationNames()).filter((name) => !applied.includes(name));
  const checks = [
    {
      isOk: Number.parseInt(version) >= OLDEST_POSTGRES,
      text: `PostgreSQL ${version} answers; ${OLDEST_POSTGRES} or later is needed.`,
    },
    none(pending.length, 'The schema is up to date.', 'Run galvan migrate. Migrations to apply'),
  ];
  if (pending.length > 0) return checks;

  const unsafeRoles = `pg_roles where rolname = '${TENANT_ROLE}' and (rolsuper or rolbypassrls or not pg_has_role(oid, 'member'))`;
  const wrongBalances = `ledger_accounts full join (
      select guild_id, account_kind as kind, owner_id, sum(amount) from ledger_entries group by 1, 2, 3
    ) as entries using (guild_id, kind, owner_id)
    where ledger_keeps_balance(kind) and coalesce(balance, 0) <> coalesce(sum, 0)`;
  const overdue = `outbox where state not in ('failed', 'parked') and due_at < now() - interval '10 minutes'`;
  return [
    ...checks,
    none(
      await countOf(client, unsafeRoles),
      'Row-level security binds the tenant role.',
      'The tenant role bypasses row-level security, or cannot be taken',
    ),
    none(
      await countOf(client, wrongBalances),
      "Every balance is its entries' sum.",
      'Balances that differ from their entries',
    ),
    none(
      await countOf(client, overdue),
      'No job is overdue.',
      'Is a worker running? Jobs over ten minutes late',
    ),
    none(
      await countOf(client, `outbox where state = 'failed'`),
      'No job has failed for good.',
      'See them at /operator. Failed jobs',
    ),
  ];
}

const gatewayReply = z.object({
  shards: z.int(),
  session_start_limit: z.object({ remaining: z.int() }),
});

async function checkDiscord(token: string, api: string): Promise<Check[]> {
  const { shards, session_start_limit: limit } = gatewayReply.parse(
    await new REST({ api }).setToken(token).get(Routes.gatewayBot()),
  );
  return [
    { isOk: true, text: `Discord takes the token. Shards: ${shards}.` },
    {
      isOk: limit.remaining >= shards + FEW_IDENTIFIES,
      text: `Identifies left today: ${limit.remaining}.`,
    },
  ];
}

async function checkRedis(url: URL): Promise<Check[]> {
  const socket = connect(Number(url.port || 6379), url.hostname);
  try {
    await once(socket, 'connect', { signal: AbortSignal.timeout(5000) });
    return [{ isOk: true, text: "Redis's port is open." }];
  } finally {
    socket.destroy();
  }
}

function orFailure(subject: string, checks: Promise<Check[]>): Promise<Check[]> {
  return checks.catch((error: unknown) => [
    { isOk: false, text: `${subject}: ${messageOf(error)}` },
  ]);
}

/** Looks at an installation from outside, and changes nothing. */
export async function diagnose(installation: Installation): Promise<Check[]> {
  const { DISCORD_TOKEN: token, DISCORD_API_URL: api } = installation.variables;
  const redis = URL.parse(installation.environment.REDIS_URL ?? '');
  const database = installation.visitDatabase().then((url) => withClient(url, checkDatabase));
  return [
    ...(await orFailure('The database', database)),
    ...(token
      ? await orFailure('Discord', checkDiscord(token, api))
      : [{ isOk: true, text: 'DISCORD_TOKEN is unset: this is the sandbox.' }]),
    ...(redis ? await orFailure('Redis', checkRedis(redis)) : []),
  ];
}
