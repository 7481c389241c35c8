import { invalidRequest } from '../../../platform/index.js';

export const MAX_PICTURE_BYTES = 2048 * 1024;

const SIGNATURES = { png: '89504e470d0a1a0a', jpeg: 'ffd8ff', gif: '47494638' };

/** A picture as Discord takes it. Its type is read from its bytes, whatever its sender claimed. */
export function toDataUri(field: string, bytes: Buffer): string {
  const start = bytes.subarray(0, 8).toString('hex');
  const [type] = Object.entries(SIGNATURES).find(([, mark]) => start.startsWith(mark)) ?? [];
  if (!type) throw invalidRequest(`${field}: must be a PNG, JPEG or GIF picture`);
  return `data:image/${type};base64,${bytes.toString('base64')}`;
}
