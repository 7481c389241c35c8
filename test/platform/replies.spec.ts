import { expect, onTestFinished, test } from 'vitest';
import { card, LateRepliesService } from '../../src/platform/index.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

/** Lets `answer` reply in Discord's place, by returning true. `serve` gives Discord's own reply. */
function intercept(answer) {
  const { rest } = world.discord;
  const serve = rest.serve.bind(rest);
  rest.serve = async (request, response) => {
    if (!(await answer(request, response, serve))) await serve(request, response);
  };
  onTestFinished(() => delete rest.serve);
}

function refuse(response, status, code) {
  response.writeHead(status, { 'content-type': 'application/json' });
  response.end(JSON.stringify({ code, message: 'No' }));
  return true;
}

const isUpload = ({ headers }) => headers['content-type']?.startsWith('multipart/');
const lastExchange = () => [...world.discord.exchanges.values()].at(-1);

test('a file is sent after a deferral', async () => {
  const { owner } = await world.guild();
  const { files } = await owner.runs('/stats');
  expect([files.length, lastExchange().wasDeferred]).toEqual([1, true]);
});

test.each([
  [403, 400_001, 'limited uploads'],
  [413, 40_005, 'larger than Discord allows'],
  [400, 200_000, 'AutoMod'],
  [400, 50_035, 'Discord refused it'],
  [403, 50_013, 'lacks a permission'],
])(
  'a file refused with %i, code %i, leaves the words and the reason',
  async (status, code, why) => {
    const { owner } = await world.guild();
    intercept((request, response) => isUpload(request) && refuse(response, status, code));
    const { text, files } = await owner.runs('/stats');
    expect(text).toMatch(new RegExp(`5 members.*The file is missing.*${why}`, 's'));
    expect(files).toEqual([]);
  },
);

test("a deferral that Discord took, though it answers 40060, is followed by the reply's edit", async () => {
  const { owner } = await world.guild();
  intercept((request, response) => {
    if (!request.url.includes('/callback')) return false;
    lastExchange().callback({ type: 5, data: { flags: 64 } }, []);
    return refuse(response, 400, 40_060);
  });
  expect((await owner.runs('/stats')).files).toHaveLength(1);
  expect((await owner.runs('/points balance')).text).toContain('0.00');
});

test('a form that Discord refuses is answered with the reason', async () => {
  const { alice } = await world.guild();
  let callbacks = 0;
  intercept(
    ({ url }, response) =>
      url.includes('/callback') && (callbacks += 1) === 1 && refuse(response, 400, 50_035),
  );

  expect((await alice.runs('/random form')).text).toContain('The form cannot be shown');
});

test('a callback whose answer is lost leaves one reply', async () => {
  const { owner } = await world.guild();
  let isLost = true;
  intercept((request, response) => {
    if (!request.url.includes('/callback') || !isLost) return false;
    isLost = false;
    lastExchange().callback({ type: 5, data: { flags: 64 } }, []);
    response.socket.resetAndDestroy();
    return true;
  });
  expect((await owner.runs('/points balance')).text).toContain('0.00');
  await world.settle();
  expect(lastExchange().posted.filter(({ isDeleted }) => !isDeleted)).toHaveLength(1);
});

test('a late reply falls back to text, and a dead token is tried once', async () => {
  const guild = await world.guild();
  const shown = await guild.owner.runs('/ping');
  const replies = world.get(LateRepliesService);
  const kept = replies.keep({ interactionToken: lastExchange().token });
  const message = {
    ...card({ title: 'Cleaned' }),
    files: [{ name: 'a.txt', data: Buffer.from('a') }],
  };

  let deadCalls;
  intercept((request, response) => {
    if (deadCalls === undefined) return isUpload(request) && refuse(response, 403, 400_001);
    deadCalls += 1;
    return refuse(response, 401, 50_027);
  });
  expect(await replies.edit(world.ctx(guild), kept, message)).toBe(true);
  expect(shown.text).toMatch(/Cleaned.*limited uploads/s);

  deadCalls = 0;
  expect(await replies.edit(world.ctx(guild), kept, message)).toBe(false);
  expect([await replies.isShown(kept), deadCalls]).toEqual([false, 2]);
});
