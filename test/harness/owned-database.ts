import { randomBytes } from 'node:crypto';
import { inject, onTestFinished } from 'vitest';
import { query } from './database.js';

export const asSuperuser = (text, values = []) => query(inject('serverUrl'), text, values);

/** An empty database as a managed host gives it: its user is no superuser. It lasts for the test. */
export async function ownedDatabase({ limit = -1, isOwner = true, hasTenantRole = true } = {}) {
  const name = `managed_${randomBytes(4).toString('hex')}`;
  await asSuperuser(`create role ${name} login password 'secret' connection limit ${limit}`);
  if (hasTenantRole) await asSuperuser(`grant galvan_tenant to ${name}`);
  await asSuperuser(`create database ${name} ${isOwner ? `owner ${name}` : ''}`);
  onTestFinished(() => asSuperuser(`drop database ${name} with (force)`));
  const address = new URL(inject('serverUrl'));
  const asAdmin = Object.assign(new URL(address), { pathname: `/${name}` }).href;
  Object.assign(address, { username: name, password: 'secret', pathname: `/${name}` });
  return { name, url: address.href, asAdmin, drop: async () => {} };
}
