import type { APIAttachment } from 'discord-api-types/v10';
import { SECOND } from '../clock.js';
import { invalidRequest } from '../errors.js';
import { unavailable } from '../http/problem.js';

/** Fetches a file that someone gave a command. Its address and size come from Discord. */
export async function downloadAttachment(
  { url, size }: APIAttachment,
  option: string,
  maxBytes: number,
): Promise<Buffer> {
  if (size > maxBytes) throw invalidRequest(`${option}: may have ${maxBytes / 1024} KiB at most`);
  const bytes = await fetch(url, { redirect: 'error', signal: AbortSignal.timeout(30 * SECOND) })
    .then((response) => (response.ok ? response.arrayBuffer() : undefined))
    .catch(() => undefined);
  if (!bytes) throw unavailable('Discord did not hand the file over. Try again.');
  return Buffer.from(bytes);
}
