import type { APIAttachment } from 'discord-api-types/v10';
import { MINUTE } from '../clock.js';
import { invalidRequest } from '../errors.js';
import { unavailable } from '../http/problem.js';
import { download } from './discord-cdn.client.js';

/** Fetches a file that someone gave a command. Its address and size come from Discord. */
export async function downloadAttachment(
  { url, size }: Pick<APIAttachment, 'url' | 'size'>,
  option: string,
  maxBytes: number,
): Promise<Buffer> {
  const limit = maxBytes < 2 ** 20 ? `${maxBytes / 1024} KiB` : `${maxBytes / 2 ** 20} MiB`;
  if (size > maxBytes) throw invalidRequest(`${option}: may have ${limit} at most`);
  const bytes = await download(url, maxBytes, 2 * MINUTE);
  if (!bytes) throw unavailable('Discord did not hand the file over. Try again.');
  return bytes;
}
