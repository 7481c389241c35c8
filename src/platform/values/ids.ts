import { randomInt } from 'node:crypto';
import { SnowflakeUtil } from 'discord.js';
import { z } from 'zod';

const LARGEST_ID = 2n ** 63n - 1n;
const COUNTER_SIZE = 2 ** 22;

export function isId(text: string): boolean {
  return /^[1-9]\d{0,18}$/.test(text) && BigInt(text) <= LARGEST_ID;
}

/** A Discord id or one of Galvan's own: both are 63-bit numbers, written as strings. */
export const id = z
  .string('must be an id, written as a string of digits')
  .refine(isId, 'must be an id: up to 19 digits')
  .meta({ pattern: '^[1-9]\\d{0,18}$', examples: ['1180000000000000001'] });

function firstIdAt(timestamp: number): bigint {
  return SnowflakeUtil.generate({ timestamp, workerId: 0n, processId: 0n, increment: 0n });
}

let lastMillis = 0;
let counter = 0;

/** An id in Discord's format. Ids from one process rise; the random start keeps processes apart. */
export function newId(millis = Date.now()): string {
  if (millis > lastMillis) {
    lastMillis = millis;
    counter = randomInt(COUNTER_SIZE / 2);
  }
  counter += 1;
  return String(firstIdAt(lastMillis) + BigInt(counter));
}

export function createdAt(snowflake: string): Date {
  return new Date(SnowflakeUtil.timestampFrom(snowflake));
}

/** The lowest id that can be made at this instant. */
export function idAt(instant: Date): string {
  return String(firstIdAt(instant.getTime()));
}

export function compareIds(a: string, b: string): number {
  return a.length - b.length || (a < b ? -1 : Number(a > b));
}
