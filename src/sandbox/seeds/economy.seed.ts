import type { Seed, Stage } from './stage.js';

const PLAYERS = [0, 1, 2, 3, 4];

async function raffles(stage: Stage, channel_id: string, roleId?: string): Promise<void> {
  const start = async (terms: object): Promise<string> => {
    const { id } = await stage.api('POST', 'raffles', {
      channel_id,
      duration_minutes: 4320,
      ...terms,
    });
    for (const player of PLAYERS)
      await stage.api('POST', `raffles/${id}/entries`, { user_id: stage.member(player) });
    return id;
  };
  await stage.api(
    'POST',
    `raffles/${await start({ name: 'Autumn draw', cost: '10', winner_count: 2 })}/draw`,
    {},
  );
  await start({
    name: 'Weekend pot',
    description: 'The week’s winner gets three tickets.',
    cost: '25',
    winner_count: 1,
    role_multipliers: [{ role_id: roleId, multiplier: 3 }],
  });
}

async function products(stage: Stage, channel_id: string): Promise<void> {
  const user_id = stage.member(1);
  await stage.api('POST', 'shop/items', {
    name: 'Pick the next game night',
    price: '150',
    weekly_limit: 1,
  });
  const item = await stage.api('POST', 'shop/items', {
    name: 'Sticker pack',
    price: '20',
    stock: 40,
  });
  await stage.api('POST', 'shop/purchases', { user_id: stage.member(2), item_id: item.id });
  const bought = await stage.api('POST', 'shop/purchases', { user_id, item_id: item.id });
  await stage.api('POST', 'shop/redemptions', { user_id, purchase_ids: [bought.id] });

  const voucher = await stage.api('POST', 'vouchers', {
    denomination: '10',
    name: '$10 gift card',
    price: '60',
  });
  await stage.api('POST', `vouchers/${voucher.id}/codes`, { generate: 5 });
  await stage.api('POST', 'vouchers/purchases', { user_id, voucher_id: voucher.id });
  for (const module of ['claims', 'shop', 'vouchers'])
    await stage.api('PUT', `${module}/panel`, { channel_id });
}

export const seed: Seed = async (stage) => {
  const { guild, announcements, placeRoles } = stage.demo;
  await stage.api('PUT', `claims/weekly-roles/${guild.id}`, { amount: '200' });
  await stage.api('PUT', `claims/role-points/${placeRoles[0]?.id}`, {
    amount: '15',
    interval_minutes: 720,
  });
  for (const player of PLAYERS)
    await stage.api('POST', 'claims', { user_id: stage.member(player), kind: 'weekly' });

  await raffles(stage, announcements.id, placeRoles[0]?.id);
  await products(stage, announcements.id);
  for (const player of [0, 2, 3]) {
    const duel = await stage.api('POST', 'duels', {
      challenger_id: stage.member(player),
      stake: '20',
    });
    await stage.api('POST', `duels/${duel.id}/acceptance`, { user_id: stage.member(4) });
  }
};
