import { expect, onTestFinished, test, vi } from 'vitest';
import { MatchStore } from '../../src/modules/play/games/match.store.js';
import { DAY, HOUR } from '../../src/platform/index.js';
import { json } from '../../src/sandbox/stand-in/server.js';
import { useLookups } from '../harness/lookups.js';
import { NOBODY, pressAs, refused } from '../harness/refusals.js';

const { world, steam, lrclib } = useLookups({ GALVAN_LYRICS: 'full' });

/** Until the test ends, a route of a stand-in answers so. */
function answers(server, route, reply) {
  const entry = server.routes.find((one) => one.route === route);
  const spy = vi.spyOn(entry, 'handle').mockReturnValue(reply);
  onTestFinished(() => spy.mockRestore());
}

test('a match takes only the steps that its state allows', async () => {
  const { api, alice, bob } = await world.guild();
  const terms = { game: 'tic_tac_toe', challenger_id: alice.id, opponent_id: bob.id };
  const path = `game-matches/${(await api.ok('POST', 'game-matches', terms)).id}`;
  const accept = () => api.post(`${path}/acceptance`, { user_id: bob.id });
  await refused(api.get(`game-matches/${NOBODY}`), 'no such match');
  await accept();
  await refused(accept(), 'begun already');
  await api.ok('POST', `${path}/cancellation`, {});
  await refused(api.post(`${path}/cancellation`), 'This match is over');
  await refused(accept(), 'This match is over');
});

test('a step that lost the race for its match is not taken', async () => {
  const guild = await world.guild();
  const { api, alice, bob } = guild;
  const terms = { game: 'tic_tac_toe', challenger_id: alice.id, opponent_id: bob.id };
  const { id } = await api.ok('POST', 'game-matches', terms);
  const [store, ctx, step] = [world.get(MatchStore), world.ctx(guild), vi.fn()];
  const seen = { ...(await store.find(ctx, id)) };
  await api.ok('POST', `game-matches/${id}/acceptance`, { user_id: bob.id });
  await expect(store.ifUnchanged(ctx, seen, step)).rejects.toThrow('Something else happened first');
  expect(step).not.toHaveBeenCalled();
});

test('a map ban or draft needs two captains, known players and a choice on offer', async () => {
  const { api, alice, bob } = await world.guild();
  const terms = { kind: 'valorant_maps', first_captain_id: alice.id, second_captain_id: bob.id };
  await refused(api.post('vetoes', { ...terms, second_captain_id: alice.id }), 'two different');
  await refused(api.get(`vetoes/${NOBODY}`), 'no such map ban');
  const draft = { captain1: alice, captain2: bob, players: `Eve, <@${NOBODY}>` };
  await refused(alice.runs('/counterstrike draft', draft), 'is not known here');

  const path = `vetoes/${(await api.ok('POST', 'vetoes', terms)).id}`;
  const choose = ({ id }) => api.post(`${path}/choices`, { user_id: id, turn: 0, choice: 'Moon' });
  const replies = [await choose(alice), await choose(bob)].map(({ body }) => body.detail);
  expect(replies).toContainEqual(expect.stringContaining('choice: must be one of'));
  await api.ok('POST', `${path}/cancellation`, {});
  await refused(choose(alice), 'This is over');
});

test('a service that has nothing on what it listed is named', async () => {
  const { alice } = await world.guild();
  const bans = () => alice.runs('/counterstrike banstatus', { steam_id_or_url: 'amber_fox' });
  answers(steam, 'GET /ISteamUser/GetPlayerBans/v1', json(200, { players: [] }));
  await refused(bans(), 'Steam has no ban record');
  world.clock.advance(HOUR);
  answers(steam, 'GET /ISteamUser/GetPlayerBans/v1', json(404, {}));
  await refused(bans(), 'has nothing on that');
});

test('lyrics that have gone, and a page of a song that was never listed, are refused', async () => {
  const { alice } = await world.guild();
  const list = await alice.runs('/wood lyrics', { query: 'lantern' });
  const [, draftId] = list.controls[0].custom_id.split(/[:|]/);
  const page = (index) => pressAs(world, alice, list, `page:wood.lyrics:n:1:${draftId}:${index}`);
  await refused(page(9), 'Run the command again');

  await world.sql(`update interaction_drafts set expires_at = expires_at + interval '2 days'`);
  await world.pass(DAY + HOUR);
  answers(lrclib, 'GET /api/get', json(404, {}));
  await refused(page(0), 'no longer has these lyrics');
});
