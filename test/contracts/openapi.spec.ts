import { readFileSync } from 'node:fs';
import { createConfig, lintFromString } from '@redocly/openapi-core';
import { expect, test } from 'vitest';
import { breakingChanges } from '../../scripts/openapi/breaking-changes.js';
import { operationsOf } from '../../scripts/openapi/document.js';

const source = readFileSync('openapi/openapi.json', 'utf8');
const document = JSON.parse(source);

async function lint(text) {
  const config = await createConfig({ extends: ['recommended'] });
  const problems = await lintFromString({ source: text, absoluteRef: 'openapi.json', config });
  // A route that redirects has no 2xx to document, which the rules only warn of.
  return problems
    .filter(({ ruleId }) => ruleId !== 'operation-2xx-response')
    .map(({ severity, ruleId, location }) => `${severity} ${ruleId} ${location[0].pointer}`);
}

test("the document passes Redocly's recommended rules", async () => {
  expect(await lint(source)).toEqual([]);
  expect(await lint(source.replace('"creditPoints"', '"debitPoints"'))).not.toEqual([]);
});

test('every operation has a readable id and a summary, and a guild route its scope and tier', () => {
  for (const operation of operationsOf(document.paths)) {
    const { operationId, path } = operation;
    expect(operation, operationId).toMatchObject({
      operationId: expect.stringMatching(/^[a-z]+([A-Z][a-z0-9]+)+$/),
      summary: expect.stringMatching(/^[A-Z].*[^.]$/),
      ...(path.startsWith('/v1/guilds/') &&
        operation['x-access'] !== 'operator' && {
          'x-scope': expect.stringMatching(/^\*$|:(read|write)$/),
          'x-tier': expect.any(String),
        }),
    });
  }
});

const CREDITS = '/v1/guilds/{guild_id}/points/credits';

function changesAfter(edit) {
  const next = structuredClone(document);
  const { schemas } = next.components;
  const credit = next.paths[CREDITS].post;
  edit({ next, schemas, credit, body: credit.requestBody.content['application/json'].schema });
  return breakingChanges(document, next);
}

test.each([
  ['it is gone', ({ next }) => delete next.paths[CREDITS]],
  ['operationId was creditPoints', ({ credit }) => (credit.operationId = 'addPoints')],
  ['the tier rose', ({ credit }) => (credit['x-tier'] = 'pro')],
  ['reply 201 is gone', ({ credit }) => delete credit.responses[201]],
  ['Idempotency-Key is now required', ({ credit }) => (credit.parameters.at(-1).required = true)],
  ['body.reason is now required', ({ body }) => body.required.push('reason')],
  ['body.reason is gone', ({ body }) => delete body.properties.reason],
  ['body.amount has a stricter maxLength', ({ body }) => (body.properties.amount.maxLength = 5)],
  ['balance is gone', ({ schemas }) => delete schemas.Wallet.properties.balance],
  ['balance can now be missing', ({ schemas }) => (schemas.Wallet.required = [])],
  ['can be null', ({ schemas }) => (schemas.Wallet.properties.balance.type = ['string', 'null'])],
  ['data[].rank was integer', ({ schemas }) => (schemas.RichPlace.properties.rank.type = 'string')],
  ['ban.placed: it is gone', ({ next }) => delete next.webhooks['ban.placed']],
  [
    'event.data.ban_id is gone',
    ({ schemas }) => delete schemas.BanPlacedEvent.properties.data.properties.ban_id,
  ],
])('a breaking change is found: %s', (expected, edit) => {
  expect(changesAfter(edit).join('\n')).toContain(expected);
});

test('additions break nothing', () => {
  const changes = changesAfter(({ next, schemas, credit, body }) => {
    next.paths['/v1/more'] = { post: credit };
    body.properties.note = { type: 'string' };
    body.required = ['user_id'];
    schemas.Wallet.properties.rank = { type: 'integer' };
    schemas.Actor.properties.type.enum.push('partner');
    schemas.Event.oneOf.push({ type: 'object', properties: { type: { const: 'new.thing' } } });
  });
  expect(changes).toEqual([]);
});
