import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { inject } from 'vitest';

export async function query(url, text, values = []) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, values.length > 0 ? values : undefined)).rows;
  } finally {
    await client.end();
  }
}

/** A new database with every migration applied, or an empty one from `template0`. */
export async function createDatabase(template = 'migrated') {
  const serverUrl = inject('serverUrl');
  const name = `test_${randomBytes(6).toString('hex')}`;
  await query(serverUrl, `create database ${name} template ${template}`);
  return {
    url: serverUrl.replace(/postgres$/, name),
    drop: () => query(serverUrl, `drop database ${name} with (force)`),
  };
}
