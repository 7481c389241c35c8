import * as fc from 'fast-check';
import { ClaimsService } from '../../src/modules/economy/claims/index.js';
import { DuelsService } from '../../src/modules/economy/duels/index.js';
import { ResetsService } from '../../src/modules/economy/resets/index.js';
import { PointsService } from '../../src/modules/economy/points/index.js';
import {
  RaffleDrawsService,
  RaffleEntriesService,
  RafflesService,
} from '../../src/modules/economy/raffles/index.js';
import { InventoriesService, ShopPurchasesService } from '../../src/modules/economy/shop/index.js';
import { VoucherSalesService } from '../../src/modules/economy/vouchers/index.js';
import { MINUTE, Refusal } from '../../src/platform/index.js';
import { times } from './economy.js';

async function stockUp(world, guild) {
  const { api } = guild;
  const role = guild.addRole('VIP');
  await world.configure(guild, 'reactions', { channel_ids: [guild.general.id] });
  await api.ok('PUT', `claims/role-points/${guild.id}`, { amount: '20', interval_minutes: 1 });
  await api.ok('PUT', `claims/weekly-roles/${guild.id}`, { amount: '50' });
  const items = await Promise.all(
    [{ stock: 20 }, { weekly_limit: 3 }, { granted_role_id: role.id }].map((terms) =>
      api.ok('POST', 'shop/items', { name: 'Item', price: '7.77', ...terms }),
    ),
  );
  const voucher = await api.ok('POST', 'vouchers', { denomination: '5', price: '3.33' });
  await api.ok('POST', `vouchers/${voucher.id}/codes`, { generate: 30 });

  return { items, voucher };
}

/** Each action, after its weight. `n` is a random number below 100. */
function actionsIn(world, guild, { items, voucher }) {
  const { people } = guild;
  const made = { raffles: ['1'], duels: ['1'], purchases: ['1'], resets: ['1'] };
  const recent = (kind, n) => made[kind].at(-1 - (n % Math.min(3, made[kind].length)));
  const noting =
    (kind) =>
    ({ id }) =>
      made[kind].push(id);
  const amount = (n) => BigInt(1 + n * 37);
  return {
    claim: [
      8,
      (ctx, who, n) => world.get(ClaimsService).claim(ctx, who, ['daily', 'weekly', 'role'][n % 3]),
    ],
    react: [2, (_, who, n) => people[n % 8].reacts(guild.owner.says('Hello'))],
    transfer: [
      4,
      (ctx, { userId }, n) =>
        world
          .get(PointsService)
          .transfer(ctx, { fromUserId: userId, toUserId: people[n % 8].id, amount: amount(n) }),
    ],
    raffle: [
      2,
      (ctx, _, n) =>
        world
          .get(RafflesService)
          .create(ctx, {
            name: 'R',
            cost: amount(n),
            winnerCount: 1 + (n % 3),
            durationMs: 10 * MINUTE,
          })
          .then(noting('raffles')),
    ],
    enter: [
      10,
      (ctx, who, n) => world.get(RaffleEntriesService).enter(ctx, recent('raffles', n), who),
    ],
    edit: [
      1,
      (ctx, _, n) => world.get(RafflesService).edit(ctx, recent('raffles', n), { cost: amount(n) }),
    ],
    close: [
      2,
      (ctx, _, n) =>
        world.get(RaffleDrawsService)[n % 2 ? 'end' : 'cancel'](ctx, recent('raffles', n)),
    ],
    challenge: [
      6,
      (ctx, { userId }, n) =>
        world
          .get(DuelsService)
          .challenge(ctx, { challengerId: userId, stake: amount(n) })
          .then(noting('duels')),
    ],
    accept: [
      6,
      (ctx, { userId }, n) => world.get(DuelsService).accept(ctx, recent('duels', n), userId),
    ],
    withdraw: [2, (ctx, _, n) => world.get(DuelsService).cancel(ctx, recent('duels', n))],
    buy: [
      5,
      (ctx, who, n) =>
        world
          .get(ShopPurchasesService)
          .buy(ctx, who, { itemId: items[n % 3].id })
          .then(noting('purchases')),
    ],
    redeem: [
      4,
      (ctx, { userId }, n) =>
        world.get(InventoriesService).redeem(ctx, userId, [recent('purchases', n)]),
    ],
    voucher: [3, (ctx, { userId }) => world.get(VoucherSalesService).buy(ctx, userId, voucher.id)],
    reset: [
      1,
      (ctx, _, n) =>
        n % 2
          ? world.get(ResetsService).reset(ctx, 'Season').then(noting('resets'))
          : world.get(ResetsService).reverse(ctx, recent('resets', 0)),
    ],
    wait: [1, () => world.clock.advance(3 * MINUTE)],
  };
}

/** Eight members act at random, six at a time. Returns the kinds of action that never succeeded. */
export async function actAtRandom(world, guild) {
  const { people } = guild;
  const actions = actionsIn(world, guild, await stockUp(world, guild));
  const names = Object.entries(actions).flatMap(([name, [weight]]) => times(weight, () => name));
  const step = fc.noBias(fc.tuple(fc.nat(names.length - 1), fc.nat(7), fc.nat(99)));
  const script = (
    await fc.sample(step, { seed: Number(process.env.ECONOMY_SEED ?? 1), numRuns: 2000 })
  ).values();
  const done = new Set();
  await Promise.all(
    times(6, async () => {
      for (const [action, actor, n] of script) {
        try {
          await actions[names[action]][1](
            world.ctx(guild),
            { userId: people[actor].id, roleIds: [] },
            n,
          );
          done.add(names[action]);
        } catch (error) {
          if (!(error instanceof Refusal)) throw error;
        }
      }
    }),
  );
  return Object.keys(actions).filter((name) => !done.has(name));
}
