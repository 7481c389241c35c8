import { afterAll, beforeAll, expect, test } from 'vitest';
import { Clock, Config } from '../../../../platform/index.js';
import { GoogleStandIn } from '../../../../sandbox/google/stand-in.js';
import { GoogleAuthClient } from './google-auth.client.js';

const [standIn, stranger] = [new GoogleStandIn(new Clock()), new GoogleStandIn(new Clock())];
beforeAll(() => standIn.server.listen());
afterAll(() => standIn.server.close());

test.each([
  [undefined, 'has not set'],
  ['no-such-file.json', 'neither JSON nor'],
  ['{"client_email":"a@example.com"}', 'lacks private_key and project_id'],
  ['{"client_email":"a@example.com","project_id":"p","private_key":"junk"}', 'does not accept'],
  [stranger.environment.GOOGLE_SERVICE_ACCOUNT, 'invalid_grant'],
])('a faulty key is named: %#', async (key, expected) => {
  const google = new GoogleAuthClient(
    new Config({ ...standIn.environment, GOOGLE_SERVICE_ACCOUNT: key }, {}),
  );
  await expect(google.call(() => Promise.resolve())).rejects.toMatchObject({
    code: 'google_not_set_up',
    message: expect.stringContaining(expected),
  });
});
