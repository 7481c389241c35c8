import { sql } from 'kysely';
import { afterAll, expect, test } from 'vitest';
import { ErasuresService } from '../../src/modules/admin/privacy/erasures.service.js';
import { CaseEndingsService } from '../../src/modules/community/moderation/sanctions/case-endings.service.js';
import { ImportStepsService } from '../../src/modules/engagement/imports/import-steps.service.js';
import { TicketOpeningService } from '../../src/modules/support/tickets/ticket-opening.service.js';
import { inTransaction, ScopesService } from '../../src/platform/index.js';
import { XStandIn } from '../../src/sandbox/x/stand-in.js';
import { guildWith } from '../harness/economy.js';
import { staffedGuild } from '../harness/moderation.js';
import { supportDesk } from '../harness/tickets.js';
import { until } from '../harness/until.js';
import { useWorld } from '../harness/world.js';

const x = new XStandIn();
await x.start();
afterAll(() => x.server.close());

const world = useWorld({ env: x.environment });

async function isWaiting(queryPattern) {
  const waiting = await world.sql(
    `select from pg_stat_activity
     where datname = current_database() and wait_event_type = 'Lock' and query ~ $1`,
    [queryPattern],
  );
  return waiting.length > 0;
}

/** Holds an erasure at its last table until the work waits for it. Returns the result or the error. */
async function duringErasure(guild, work) {
  await world.settle();
  let erased, outcome;
  await inTransaction(world.get(ScopesService).system(), async ({ db }) => {
    await db.run(sql`lock table sheet_pending_rows`);
    erased = world.get(ErasuresService).guild(world.ctx(guild));
    await until('the erasure to wait', () => isWaiting('^select from "sheet_pending_rows"'));
    outcome = work().catch((error) => error);
    await until('the work to wait', () => isWaiting('insert into|advisory'));
  });
  await erased;
  return outcome;
}

test('a ticket that is opened while its server is erased finds no category', async () => {
  const guild = await supportDesk(world).desk();
  const request = { userId: guild.alice.id, categoryId: guild.category.id, topic: null };
  const open = () => world.get(TicketOpeningService).open(world.ctx(guild), request);
  expect(await duringErasure(guild, open)).toMatchObject({ code: 'not_found' });
});

test('a mute that is withdrawn while its server is erased finds no case', async () => {
  const guild = await staffedGuild(world);
  await guild.mod.runs('/moderation mute', { user: guild.alice, duration: '1h' });
  const withdraw = () => world.get(CaseEndingsService).withdraw(world.ctx(guild), '1');
  expect(await duringErasure(guild, withdraw)).toMatchObject({
    code: 'not_found',
    message: 'There is no case #1.',
  });
});

test('a file that is read while its server is erased finds no import', async () => {
  const guild = await world.guild();
  const file = Buffer.from(`ID,Total XP\n${guild.alice.id},1900`);
  const { body } = await guild.api.post('imports?kind=xp&dry_run=true', file, {
    'content-type': 'application/octet-stream',
  });
  const steps = world.get(ImportStepsService);
  const rows = await steps.parse({ file, kind: 'xp', guildId: guild.id });
  const stage = () => steps.stage(world.ctx(guild), { id: body.id, kind: 'xp', options: {} }, rows);
  expect(await duringErasure(guild, stage)).toMatchObject({ code: 'not_found' });
});

test('an X account that is linked while its server is erased finds the raffle closed', async () => {
  const guild = await guildWith(world, '10');
  x.signedIn = x.addAccount('Brand');
  const terms = { name: 'Prize', cost: '1', winner_count: 1, duration_minutes: 60 };
  const { id } = await guild.api.ok('POST', 'raffles', { ...terms, required_follows: ['Brand'] });
  const { body } = await guild.api.post(`raffles/${id}/entries`, { user_id: guild.alice.id });
  const link = async () => (await fetch(body.link_url)).text();
  expect(await duringErasure(guild, link)).toContain('It can no longer be entered.');
});
