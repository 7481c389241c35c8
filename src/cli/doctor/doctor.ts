import { REST } from 'discord.js';
import { Routes } from 'discord-api-types/v10';
import type pg from 'pg';
import { z } from 'zod';
import type { Installation } from '../../installation.js';
import { Config } from '../../platform/config/config.js';
import type { Variables } from '../../platform/config/variables.js';
import { withClient } from '../../platform/database/connection.js';
import { type Check, fault, fine, tried } from './check.js';
import * as database from './database-checks.js';
import { checkFfmpeg, checkPictures } from './machine-checks.js';
import { checkQueue, checkWorkers } from './queue-checks.js';
import { checkSeatModes, checkStripe } from './stripe-checks.js';

const FEW_IDENTIFIES = 100;

const gatewayReply = z.object({
  shards: z.int(),
  session_start_limit: z.object({ remaining: z.int() }),
});

function ask(api: string, token: string, route: `/${string}`): Promise<unknown> {
  return new REST({ api, retries: 0, rejectOnRateLimit: () => true }).setToken(token).get(route);
}

async function checkDiscord(token: string, variables: Variables): Promise<Check[]> {
  const { DISCORD_API_URL: api, DISCORD_APPLICATION_ID: expected } = variables;
  const { shards, session_start_limit: limit } = gatewayReply.parse(
    await ask(api, token, Routes.gatewayBot()),
  );
  const { id } = z
    .object({ id: z.string() })
    .parse(await ask(api, token, Routes.currentApplication()));
  return [
    fine(`Discord takes the token. Shards: ${shards}.`),
    ...(expected && expected !== id
      ? [fault(`DISCORD_APPLICATION_ID is not the token's application, which is ${id}.`)]
      : []),
    {
      isOk: limit.remaining >= shards + FEW_IDENTIFIES,
      text: `Identifies left today: ${limit.remaining}.`,
    },
  ];
}

async function checkProxy(url: string, secret = ''): Promise<Check> {
  gatewayReply.parse(await ask(`${url}/api`, secret, Routes.gatewayBot()));
  return fine('The proxy passes a call on to Discord.');
}

function configOf({ environment }: Installation, databaseUrl = ''): Config {
  const unused = { discordToken: '', operatorKeyHash: '', secret: '', sandbox: false };
  return new Config(environment, { ...unused, databaseUrl });
}

async function checkStorage(installation: Installation, url: string, client: pg.Client) {
  const { variables, knownSecret } = installation;
  const server = await database.checkServer(url, client, variables.DATABASE_POOL_SIZE);
  const migrations = await database.checkMigrations(client);
  if (!migrations.isOk) return [...server, migrations];

  const config = configOf(installation, url);
  return [
    ...server,
    migrations,
    ...(await tried('The schema', () => database.checkSchema(url, client))),
    ...(await tried('The tenant role', () => database.checkTenantRole(client))),
    ...(await tried('The secret', () => database.checkSecret(client, knownSecret))),
    ...(await tried('The ledger', () => database.checkLedger(client))),
    ...(await tried('The seats', () => checkSeatModes(config, client))),
    ...(await tried('The queue', () => checkQueue(config))),
    ...(await tried('The workers', () => checkWorkers(client))),
  ];
}

/** Tries each part of an installation as Galvan would use it, and leaves nothing behind. */
export async function diagnose(installation: Installation): Promise<Check[]> {
  const { variables } = installation;
  const { DISCORD_TOKEN: token, GALVAN_PROXY_URL: proxy, GALVAN_PROXY_SECRET } = variables;
  return [
    ...(await tried('The database', async () => {
      const url = await installation.visitDatabase();
      return withClient(url, (client) => checkStorage(installation, url, client));
    })),
    ...(token
      ? await tried('Discord', () => checkDiscord(token, variables))
      : [fine('DISCORD_TOKEN is unset: this is the sandbox.')]),
    ...(proxy ? await tried('The proxy', () => checkProxy(proxy, GALVAN_PROXY_SECRET)) : []),
    ...(await tried('Stripe', () => checkStripe(configOf(installation)))),
    await checkPictures(),
    checkFfmpeg(),
  ];
}
