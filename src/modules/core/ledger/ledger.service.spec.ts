import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { useWorld } from '../../../../test/harness/world.js';
import {
  escrow,
  FEES,
  ISSUER,
  LedgerService,
  move,
  payOut,
  AccountStatementsService,
  wallet,
} from './index.js';

const world = useWorld();

const HELD = [wallet('1'), wallet('2'), wallet('3'), escrow('9')];
const ACCOUNTS = [ISSUER, ISSUER, FEES, ...HELD];

const account = fc.constantFrom(...ACCOUNTS);
const step = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.record({
      key: fc.nat(30),
      from: account,
      to: fc.array(fc.record({ account, amount: fc.bigInt(1n, 60n) }), {
        minLength: 1,
        maxLength: 3,
      }),
    }),
  },
  { weight: 1, arbitrary: fc.record({ reverse: fc.nat() }) },
);

/** What the ledger should do, in the plainest terms. */
class Model {
  balances = new Map(HELD.map((held) => [held, 0n]));
  postings = [];

  apply(legs, mayGoBelowZero) {
    const after = new Map(this.balances);
    for (const { account, amount } of legs)
      if (after.has(account)) after.set(account, after.get(account) + amount);
    const isOverdrawn = ([held, balance]) =>
      balance < 0n && balance < this.balances.get(held) && !mayGoBelowZero(held);
    if ([...after].some(isOverdrawn)) return 'insufficient_funds';
    this.balances = after;
    return 'posted';
  }

  post(key, legs) {
    return this.postings.some((posting) => posting.key === key)
      ? 'repeat'
      : this.apply(legs, () => false);
  }

  reverse(posting) {
    if (posting.isReversed) return 'already_reversed';
    const outcome = this.apply(
      posting.legs.map((leg) => ({ ...leg, amount: -leg.amount })),
      ({ kind }) => kind === 'wallet',
    );
    posting.isReversed = outcome === 'posted';
    return outcome;
  }
}

const outcomeOf = (posting) =>
  posting.then(
    ({ id, isRepeat }) => [isRepeat ? 'repeat' : 'posted', id],
    ({ code }) => [code],
  );

test('any sequence of postings and reversals agrees with a small model', async () => {
  const ledger = world.get(LedgerService);
  let book = 1000;
  const agrees = fc.asyncProperty(
    fc.array(step, { minLength: 10, maxLength: 40 }),
    async (steps) => {
      const ctx = world.ctx({ id: String((book += 1)) });
      const model = new Model();
      for (const { key, from, to, reverse } of steps) {
        if (to && to.some((leg) => leg.account !== from)) {
          const legs = payOut(from, to);
          const [outcome, id] = await outcomeOf(
            ledger.post(ctx, { key: String(key), kind: 'test' }, legs),
          );
          expect(outcome).toBe(model.post(key, legs));
          if (outcome === 'posted') model.postings.push({ id, key, legs });
        } else if (!to && model.postings.length > 0) {
          const posting = model.postings[reverse % model.postings.length];
          expect((await outcomeOf(ledger.reverse(ctx, posting.id, { kind: 'undo' })))[0]).toBe(
            model.reverse(posting),
          );
        }
      }
      for (const [held, balance] of model.balances)
        expect(await ledger.balance(ctx, held)).toBe(balance);
      expect((await world.get(AccountStatementsService).verify(ctx)).balanced).toBe(true);
    },
  );
  await fc.assert(agrees, { seed: 20261221, numRuns: 40 });
});

test('stakes wait in escrow, which never pays out more than it holds', async () => {
  const guild = await world.guild();
  const [ledger, ctx] = [world.get(LedgerService), world.ctx(guild)];
  await world.credit(guild.alice, '5');
  await ledger.hold(ctx, { key: 'stake', kind: 'stake' }, '7', guild.alice.id, 200n);
  expect((await guild.api.get('ledger/verification')).body).toMatchObject({
    issued: '5.00',
    in_wallets: '3.00',
    in_escrow: '2.00',
  });

  const prize = (amount) => [
    { account: wallet(guild.bob.id), amount },
    { account: FEES, amount: 10n },
  ];
  await expect(
    ledger.release(ctx, { key: 'prize', kind: 'prize' }, '7', prize(191n)),
  ).rejects.toMatchObject({ code: 'insufficient_funds' });
  await ledger.release(ctx, { key: 'prize', kind: 'prize' }, '7', prize(190n));
  expect((await guild.api.get('ledger/verification')).body).toMatchObject({
    in_wallets: '4.90',
    in_escrow: '0.00',
    in_fees: '0.10',
  });
});

test('one posting pays thousands of members, and one reversal takes it back', async () => {
  const guild = await world.guild();
  const [ledger, ctx] = [world.get(LedgerService), world.ctx(guild)];
  const payments = Array.from({ length: 5000 }, (_, index) => ({
    account: wallet(String(index + 1)),
    amount: 100n,
  }));
  const { id } = await ledger.post(ctx, { key: 'many', kind: 'burst' }, payOut(ISSUER, payments));
  await ledger.post(ctx, { key: 'spent', kind: 'transfer' }, move(wallet('1'), wallet('2'), 60n));
  const reversal = await ledger.reverse(ctx, id, { kind: 'undo' });

  expect([await ledger.balance(ctx, wallet('1')), await ledger.balance(ctx, wallet('2'))]).toEqual([
    -60n,
    60n,
  ]);
  await expect(ledger.reverse(ctx, reversal.id, { kind: 'undo' })).rejects.toMatchObject({
    code: 'not_reversible',
  });
  expect((await guild.api.get('ledger/verification')).body).toMatchObject({
    balanced: true,
    entries: 10_004,
    issued: '0.00',
  });
});

test("the database itself refuses an unbalanced posting and any edit, even the owner's", async () => {
  const guild = await world.guild();
  await world.credit(guild.alice, '5');
  const [{ id }] = await world.sql('select id from ledger_postings where guild_id = $1', [
    guild.id,
  ]);
  const posting = `insert into ledger_postings values (${guild.id}, 1, 'forged', 'credit', null, 'system', null, null, 2, now());`;
  const entries = (postingId, ...lines) =>
    `insert into ledger_entries (guild_id, posting_id, line, account_kind, owner_id, amount) values ${lines.map(([line, amount]) => `(${guild.id}, ${postingId}, ${line}, 'wallet', 1, ${amount})`)};`;

  await expect(world.sql(posting + entries(1, [1, 5], [2, -4]))).rejects.toThrow('add up to zero');
  await expect(world.sql(posting)).rejects.toThrow('needs all its entries');
  await expect(world.sql(entries(id, [3, 5], [4, -5]))).rejects.toThrow('lines of its posting');
  await expect(world.sql(entries(2, [1, 5], [2, -5]))).rejects.toThrow('lines of its posting');
  for (const edit of [
    'update ledger_entries set amount = 1',
    'delete from ledger_entries',
    'truncate ledger_entries',
    `update ledger_postings set reason = ''`,
    'delete from ledger_postings',
  ]) {
    await expect(world.sql(edit)).rejects.toThrow('append-only');
  }
});

test('verification notices a balance that was tampered with', async () => {
  const guild = await world.guild();
  await world.credit(guild.alice, '5');
  await world.sql('update ledger_accounts set balance = balance + 1 where guild_id = $1', [
    guild.id,
  ]);
  expect((await guild.api.get('ledger/verification')).body).toMatchObject({
    balanced: false,
    mismatched_accounts: 1,
  });
});

test('postings made together each show their own balance, and fail together', async () => {
  const [ledger, statements] = [world.get(LedgerService), world.get(AccountStatementsService)];
  const ctx = world.ctx(await world.guild());
  const draft = (key, from, to, amount) => ({ key, kind: 'test', legs: move(from, to, amount) });
  const [first, second] = [wallet('1'), wallet('2')];

  await ledger.postMany(ctx, [
    draft('a', ISSUER, first, 10n),
    draft('b', first, second, 3n),
    draft('c', first, second, 5n),
  ]);
  const history = await statements.history(ctx, first, { limit: 10 });
  expect(history.map(({ balanceAfter }) => balanceAfter)).toEqual([2n, 7n, 10n]);

  const overdrawing = [draft('d', first, second, 3n), draft('e', ISSUER, first, 9n)];
  await expect(ledger.postMany(ctx, overdrawing)).rejects.toThrow('the balance is 0.02');
  await expect(ledger.postMany(ctx, [draft('a', ISSUER, first, 1n)])).rejects.toThrow('duplicate');
  expect(await ledger.lock(ctx, [second, wallet('3'), first])).toEqual([8n, 0n, 2n]);
  expect(await statements.verify(ctx)).toMatchObject({ balanced: true, postings: 3 });
});
