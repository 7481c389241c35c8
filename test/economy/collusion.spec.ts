import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { DAY, MINUTE } from '../../src/platform/index.js';
import { useWorld } from '../harness/world.js';

// The seed picks the actions, and node:crypto the winners. What is checked holds whoever wins.
const SEED = Number(process.env.COLLUSION_SEED ?? 1);
const STEPS = 200;

// The faucets, in hundredths: a claim a day, and one level's reward.
const DAILY = 1000;
const LEVEL_REWARD = 5000;
const START = 10_000;

const world = useWorld();

/** What the members hold in wallets and stakes. */
async function heldIn(guild) {
  await world.settle();
  const [{ held }] = await world.sql(
    `select sum(amount)::integer as held from ledger_entries
     where guild_id = $1 and account_kind in ('wallet', 'escrow')`,
    [guild.id],
  );
  return held;
}

async function actionsIn(guild) {
  const { api } = guild;
  const role = guild.addRole('VIP');
  await world.settle();
  const items = [];
  for (const terms of [{ weekly_limit: 2 }, { granted_role_id: role.id }])
    items.push(await api.ok('POST', 'shop/items', { name: 'Item', price: '0.77', ...terms }));
  const voucher = await api.ok('POST', 'vouchers', { denomination: '5', price: '0.33' });
  await api.ok('POST', `vouchers/${voucher.id}/codes`, { generate: 50 });

  let raffle;
  const amountOf = (n) => ['0.01', '0.09', '0.10', '1', '7.77', '40'][n % 6];
  const challenge = (who, n) => api.post('duels', { challenger_id: who.id, stake: amountOf(n) });
  const giveAll = async (who, other) => {
    const amount = await world.balance(who);
    if (amount !== '0.00')
      await api.post('points/transfers', { from_user_id: who.id, to_user_id: other.id, amount });
  };

  return {
    claim: [3, (who) => api.post('claims', { user_id: who.id, kind: 'daily' })],
    duel: [
      12,
      async (who, other, n) => {
        const { body } = await challenge(who, n);
        if (body.id) await api.post(`duels/${body.id}/acceptance`, { user_id: other.id });
      },
    ],
    challenge: [1, (who, _other, n) => challenge(who, n)],
    callOff: [
      2,
      async () => {
        for (const { id } of (await api.ok('GET', 'duels?status=open')).data)
          await api.post(`duels/${id}/cancellation`);
      },
    ],
    enterRaffle: [
      3,
      async (who, _other, n) => {
        const terms = { name: 'R', cost: amountOf(n), winner_count: 2, duration_minutes: 600 };
        raffle ??= await api.ok('POST', 'raffles', terms);
        await api.post(`raffles/${raffle.id}/entries`, { user_id: who.id });
      },
    ],
    closeRaffle: [
      1,
      async (_who, _other, n) => {
        if (raffle)
          await guild.owner.runs(`/raffle ${n % 2 ? 'end' : 'cancel'}`, { raffle_id: raffle.id });
        raffle = undefined;
      },
    ],
    transfer: [
      4,
      (who, other, n) =>
        api.post('points/transfers', {
          from_user_id: who.id,
          to_user_id: other.id,
          amount: amountOf(n),
        }),
    ],
    giveAll: [1, giveAll],
    buy: [
      2,
      (who, _other, n) => api.post('shop/purchases', { user_id: who.id, item_id: items[n % 2].id }),
    ],
    buyVoucher: [
      1,
      (who) => api.post('vouchers/purchases', { user_id: who.id, voucher_id: voucher.id }),
    ],
    chat: [2, (who) => who.isPresent && world.chat([who.member, 1])],
    leaveOrRejoin: [
      2,
      (who) => {
        if (who.isPresent) who.member.leaves();
        else who.member = guild.addMember(who.member.user);
        who.isPresent = !who.isPresent;
      },
    ],
    erase: [
      3,
      async (who, other, n) => {
        if (n % 8 > 0) await giveAll(who, other);
        await api.ok('DELETE', `privacy/members/${who.id}/data`);
        if (!who.isPresent) who.member = guild.addMember(who.member.user);
        who.isPresent = true;
        await world.chat([who.member, 1]);
        await giveAll(other, who);
      },
    ],
    wait: [1, (_who, _other, n) => world.pass(n % 2 ? DAY : 6 * MINUTE)],
  };
}

const EASY_BONUS = { bonus_streak: 2, bonus_multiplier: 10 };

test.each([
  ['two members under the defaults', ['alice', 'bob'], {}, 'points'],
  ['three with the easiest bonus', ['alice', 'bob', 'carol'], EASY_BONUS, 'xp'],
  ['three with no fee', ['alice', 'bob', 'carol'], { ...EASY_BONUS, fee_percent: 0 }, 'points'],
])(
  '%s gain nothing beyond the faucets',
  { timeout: 240_000 },
  async (_name, names, duels, source) => {
    const guild = await world.guild(names);
    await world.configure(guild, 'voltage', { enabled: false });
    await world.configure(guild, 'duels', duels);
    await world.configure(guild, 'leveling', {
      enabled: true,
      level_source: source,
      curve: 'points',
      min_xp: 100,
      max_xp: 100,
      rewards: [{ level: 1, points: String(LEVEL_REWARD / 100) }],
    });
    const group = names.map((name) => ({
      id: guild[name].id,
      guild,
      member: guild[name],
      isPresent: true,
    }));
    for (const { member } of group) await world.credit(member, String(START / 100));
    await world.chat(...group.map(({ member }) => [member, 1]));
    let before = await heldIn(guild);
    expect(before, 'each has had their level reward').toBe(group.length * (START + LEVEL_REWARD));

    const actions = await actionsIn(guild);
    const weighted = Object.entries(actions).flatMap(([name, [weight]]) =>
      Array(weight).fill(name),
    );
    const step = fc.noBias(
      fc.tuple(fc.nat(weighted.length - 1), fc.nat(5), fc.nat(1), fc.nat(119)),
    );
    const script = await fc.sample(step, { seed: SEED, numRuns: STEPS });
    const claimed = new Set();
    let lostInDuels = 0;

    // Each step is checked by itself, so that an earlier loss hides no gain.
    for (const [index, [pick, actor, offset, n]] of script.entries()) {
      const name = weighted[pick];
      const who = group[actor % group.length];
      const other = group.filter((one) => one !== who).at(-offset);
      await actions[name][1](who, other, n);
      const after = await heldIn(guild);
      const rise = after - before;
      const claim = `${who.id} ${Math.floor(world.clock.millis() / DAY)}`;

      let allowed = 0;
      if (name === 'claim' && !claimed.has(claim)) allowed = DAILY;
      if (name === 'duel') allowed = lostInDuels;
      expect(rise, `step ${index}, ${name}`).toBeLessThanOrEqual(allowed);
      if (name === 'claim' && rise > 0) claimed.add(claim);
      if (name === 'duel') lostInDuels -= rise;
      before = after;
    }

    expect((await guild.api.ok('GET', 'ledger/verification')).balanced).toBe(true);
    const kinds = await world.sql('select distinct kind from ledger_postings where guild_id = $1', [
      guild.id,
    ]);
    expect(kinds.map(({ kind }) => kind)).toEqual(
      expect.arrayContaining(['daily_claim', 'duel_win', 'transfer']),
    );
  },
);
