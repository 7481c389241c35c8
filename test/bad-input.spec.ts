import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { operationsOf } from '../scripts/openapi/document.js';
import { HostResolver } from '../src/platform/index.js';
import { BAD_BODIES, FAULTS, placesIn, replaced, sampleOf } from './harness/bad-input.js';
import { useWorld } from './harness/world.js';

const world = useWorld();

/** Each field gets one fault of each kind, picked by the seed. `all` sends it every one. */
const SEED = process.env.BAD_INPUT_SEED ?? '1';
let draws = 0;

function pick(values) {
  if (SEED === 'all') return values;
  draws += 1;
  return fc.sample(fc.constantFrom(...values), { numRuns: 1, seed: Number(SEED) * 1e6 + draws });
}

function asText(value) {
  return encodeURIComponent(
    (typeof value === 'string' ? value : JSON.stringify(value)).toWellFormed(),
  );
}

function addressOf(template, { path, query }) {
  const pairs = Object.entries(query).filter(([, value]) => value !== undefined);
  const search = pairs.map(([name, value]) => `${name}=${asText(value)}`).join('&');
  return `${template.replace(/\{(\w+)\}/g, (_, name) => asText(path[name] ?? 'null') || '%20')}?${search}`;
}

test('no operation answers bad input with a 5xx, or with a code that it does not list', async () => {
  world.get(HostResolver).resolve = async () => [];
  const guild = await world.guild();
  await world.credit(guild.alice, '1000');
  const document = (await world.api.get('/openapi.json')).body;
  const known = { id: guild.alice.id, time: world.clock.after(60_000).toISOString() };
  const sample = (schema) => sampleOf(document, schema, known);
  /** The id of something in each collection, by its path. */
  const made = new Map([
    ['/v1/guilds', guild.id],
    ['/v1/guilds/{guild_id}/settings', 'voltage'],
  ]);
  const failures = new Set();
  const worked = new Set();

  function soundRequest({ path, parameters, requestBody }) {
    const valuesIn = (place, valueOf) =>
      Object.fromEntries(parameters.filter((p) => p.in === place).map((p) => [p.name, valueOf(p)]));
    const json = requestBody?.content['application/json'];
    return {
      path: valuesIn(
        'path',
        ({ name, schema }) => made.get(path.split(`/{${name}}`)[0]) ?? sample(schema),
      ),
      query: valuesIn('query', ({ required, schema }) => (required ? sample(schema) : undefined)),
      body: json && sample(json.schema),
    };
  }

  async function send({ operationId, method, path, responses }, request, fault) {
    const reply = await world.api.send(method, addressOf(path, request), request.body);
    const codes = responses[reply.status]?.['x-codes'];
    if (reply.status >= 500 || (codes && !codes.includes(reply.body.code))) {
      failures.add(
        `${operationId}: ${reply.status} ${reply.body.code}${reply.status >= 500 ? ` for ${fault}` : ''}`,
      );
    }
    return reply;
  }

  const operations = operationsOf(document.paths).sort(
    (a, b) => Number(a.method === 'DELETE') - Number(b.method === 'DELETE'),
  );
  for (const operation of operations) {
    const sound = soundRequest(operation);
    const faulty = placesIn(sound)
      .filter((place) => place.length > 1)
      .flatMap((place) =>
        Object.values(FAULTS)
          .flatMap(pick)
          .map((fault) => [place, fault]),
      );
    if (operation.requestBody) faulty.push(...BAD_BODIES.map((body) => [['body'], body]));

    const { status, body } = await send(operation, sound, 'a sound request');
    if (status < 300) worked.add(operation.operationId);
    if (status === 201 && body.id) made.set(operation.path, body.id);
    for (const [place, fault] of faulty) {
      const name = `${place.join('.')} = ${JSON.stringify(fault)?.slice(0, 40)}`;
      await send(operation, replaced(sound, place, fault), name);
    }
  }

  expect([...failures]).toEqual([]);
  expect(worked.size, 'most sound requests reach their use case').toBeGreaterThan(
    operations.length / 2,
  );
}, 600_000);
