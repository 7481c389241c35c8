import { hash } from 'node:crypto';
import { expect, test } from 'vitest';
import { operationsOf } from '../../scripts/openapi/document.js';
import { DAY, HostResolverService } from '../../src/platform/index.js';
import { BAD_BODIES, FAULTS, placesIn, replaced, sampleOf } from '../harness/bad-input.js';
import { NEVER_SUCCEED } from '../harness/never-succeed.js';
import { useWorld } from '../harness/world.js';

const world = useWorld();

/** Each field gets one fault of each kind, picked by the seed. `all` sends it every one. */
const SEED = process.env.BAD_INPUT_SEED ?? '1';

/** The draw depends on the place alone, so that a new operation changes no other's faults. */
function pick(values, place) {
  if (SEED === 'all') return values;
  return [values[hash('sha256', `${SEED} ${place}`, 'buffer').readUInt32BE() % values.length]];
}

function faultsFor({ operationId }, place) {
  return Object.entries(FAULTS).flatMap(([kind, values]) =>
    pick(values, [operationId, ...place, kind]),
  );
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

/** What makes a thing comes before what needs it, and what deletes it comes last. */
function turnOf({ method, path, responses }) {
  if (method === 'DELETE') return 100;
  // A ban would keep the other operations from their use cases.
  if (/\/(\w+-)?(bans|kicks)$|\/bans\//.test(path)) return 99;
  return responses[201] || responses[202] ? path.split('/').length : 50;
}

/** What tickets, forms and the voice queue need before a request can reach their use cases. */
async function openSupportDesk(guild, fields, made) {
  guild.alice.joinsVoice(guild.addVoiceChannel('lobby'));
  await world.configure(guild, 'voice_queue', { enabled: true });
  const category = await guild.api.ok('POST', 'ticket-categories', { name: 'Help' });
  const form = await guild.api.ok('POST', 'forms', {
    title: 'Survey',
    description: 'One question',
    channel_id: guild.general.id,
    fields: [{ key: 'why', label: 'Why?', required: false }],
  });
  fields.category_id = category.id;
  made.forms = form.id;
}

/** A match that Alice can accept, and rivals for what she starts herself. */
async function challengeAlice({ api, alice, bob }, fields, made) {
  const challenge = { game: 'tic_tac_toe', challenger_id: bob.id, opponent_id: alice.id };
  made.matches = (await api.ok('POST', 'game-matches', challenge)).id;
  Object.assign(fields, { opponent_id: bob.id, second_captain_id: bob.id });
}

function expectReasonsFor(refusedSound, operations) {
  const excused = Object.values(NEVER_SUCCEED).flat();
  const unexplained = [...refusedSound].filter(([id]) => !excused.includes(id));
  expect
    .soft(
      unexplained.map((entry) => entry.join(': ')),
      'never succeed, and have no reason in never-succeed.ts',
    )
    .toEqual([]);
  expect
    .soft(
      excused.filter((id) => !operations.some(({ operationId }) => operationId === id)),
      'are gone: take them out of never-succeed.ts',
    )
    .toEqual([]);
}

test('no operation answers bad input with a 5xx, or with a code that it does not list', async () => {
  world.get(HostResolverService).resolve = async () => [];
  const guild = await world.guild();
  const role = guild.addRole('regulars');
  guild.alice.gains(role);
  await world.credit(guild.alice, '1000');
  await world.settle();
  const document = (await world.api.get('/openapi.json')).body;
  const fields = {
    to_user_id: guild.bob.id,
    external_bot_id: guild.bob.id,
    guild_id: guild.id,
    role_id: role.id,
    channel_id: guild.general.id,
    language: 'en',
    destination_url: 'https://example.invalid/',
  };
  const known = { id: guild.alice.id, time: world.clock.after(DAY).toISOString(), fields };
  /** The id of something in each collection, by the last word of the collection's name. */
  const made = { guilds: guild.id, settings: 'voltage', channels: guild.general.id, cases: '1' };
  /** What a sound body needs that its schema cannot say, by operation. */
  const bodies = {
    createPoll: { answers: ['Yes', 'No'] },
    postEmbed: { title: 'News' },
    addVoucherCodes: { codes: ['CODE-1'] },
    assignRole: { role_id: guild.addRole('helpers').id },
  };
  for (const feature of ['leveling', 'votetimeout'])
    await world.configure(guild, feature, { enabled: true });
  await openSupportDesk(guild, fields, made);
  await challengeAlice(guild, fields, made);
  const collectionOf = (path) => path.split(/[/-]/).at(-1);
  const failures = new Set();
  const refusedSound = new Map();

  function soundRequest({ operationId, path, parameters, requestBody }, withOptional) {
    const sample = (schema) => sampleOf(document, schema, known, withOptional);
    const valuesIn = (place, valueOf) =>
      Object.fromEntries(parameters.filter((p) => p.in === place).map((p) => [p.name, valueOf(p)]));
    const json = requestBody?.content['application/json'];
    return {
      path: valuesIn('path', ({ name, schema }) =>
        name === 'role_id'
          ? role.id
          : (made[collectionOf(path.split(`/{${name}}`)[0])] ?? sample(schema)),
      ),
      query: valuesIn('query', ({ required, schema }) => (required ? sample(schema) : undefined)),
      body: json && { ...sample(json.schema), ...bodies[operationId] },
    };
  }

  async function send({ operationId, method, path, responses, security }, request, fault) {
    const api = security.length > 0 ? world.api : world.api.as(undefined);
    const reply = await api.send(method, addressOf(path, request), request.body);
    const codes = responses[reply.status]?.['x-codes'];
    if (reply.status >= 500) failures.add(`${operationId}: ${reply.status} for ${fault}`);
    else if (codes && !codes.includes(reply.body.code))
      failures.add(`${operationId}: ${reply.body.code}`);
    return reply;
  }

  const operations = operationsOf(document.paths).sort((a, b) => turnOf(a) - turnOf(b));
  for (const operation of operations) {
    // No job of an earlier operation may race with this one.
    await world.settle();
    const [sound, full] = [soundRequest(operation, false), soundRequest(operation, true)];
    const { status, body } = await send(operation, sound, 'a sound request');
    // Whether an allowance has refilled depends on the machine's speed.
    if (status >= 300 && status !== 429)
      refusedSound.set(operation.operationId, `${status} ${body.detail ?? ''}`);
    if (status < 300 && body.id)
      made[body.event_type ? 'deliveries' : collectionOf(operation.path)] ??= body.id;
    if (operation.path.includes('/publishers')) fields.api_key = body.api_key ?? fields.api_key;

    for (const place of placesIn(full).filter(({ length }) => length > 1)) {
      const [part, field] = place;
      const request = replaced(sound, [part, field], full[part][field]);
      for (const fault of faultsFor(operation, place)) {
        const name = `${place.join('.')} = ${JSON.stringify(fault)?.slice(0, 40)}`;
        await send(operation, replaced(request, place, fault), name);
      }
    }
    for (const raw of operation.requestBody ? BAD_BODIES : []) {
      await send(operation, { ...sound, body: raw }, `the body ${raw.slice(0, 40)}`);
    }
  }

  expect([...failures]).toEqual([]);
  // Faults that are accepted change what later operations find, so the list is that of one seed.
  if (SEED === '1') expectReasonsFor(refusedSound, operations);
}, 600_000);
