import { expect, vi } from 'vitest';
import { InteractionRouterService } from '../../src/platform/discord/interactions/interaction-router.service.js';

/** An id that nothing has. */
export const NOBODY = '1180000000000000001';

/** Expects these words in the refusal of an API request, or in the reply to an interaction. */
export async function refused(answer, words) {
  const reply = await answer;
  if (reply.status) expect.soft(reply.status, words).toBeGreaterThanOrEqual(400);
  expect.soft(reply.status ? reply.body.detail : reply.text).toContain(words);
}

/** The next interaction arrives as `change` leaves it, as from an old or a strange client. */
export function alterNextInteraction(world, change) {
  const router = world.get(InteractionRouterService);
  const spy = vi.spyOn(router, 'receive').mockImplementationOnce((interaction, isReplayed) => {
    spy.mockRestore();
    router.receive({ ...interaction, ...change(interaction) }, isReplayed);
  });
}

/** Presses a button of the message as if it had this custom id. */
export function pressAs(world, person, message, customId) {
  alterNextInteraction(world, ({ data }) => ({ data: { ...data, custom_id: customId } }));
  return person.presses(message, /./);
}

/** Adds copies of a table's row until the rows that match `where` number `count`. */
export function fillTable(world, table, where, count, changes = `'{}'::jsonb`) {
  return world.sql(
    `insert into ${table}
    select (jsonb_populate_record(first, jsonb_build_object('id', first.id + n) || ${changes})).*
    from (select * from ${table} where ${where} order by id desc limit 1) as newest
    join ${table} first on first.id = newest.id,
      generate_series(1, ${count} - (select count(*) from ${table} where ${where})) as n`,
  );
}
