import type { APIAttachment } from 'discord-api-types/v10';
import { download } from '../../../../platform/index.js';

const MIB = 2 ** 20;
const MAX_IMAGE = 10 * MIB;
const MAX_OTHER = MIB;
const MAX_TOTAL = 16 * MIB;
const TIMEOUT_MS = 20_000;
/** After this many, the file host is taken to be down, and nothing more is waited for. */
const MAX_FAILURES = 5;

/** By the first bytes, never by the name. SVG is left out, since it can hold a script. */
const IMAGE_TYPES = [
  [/^89504e47/, 'image/png'],
  [/^ffd8ff/, 'image/jpeg'],
  [/^47494638/, 'image/gif'],
  [/^52494646.{8}57454250/, 'image/webp'],
] as const;

export interface Copy {
  readonly isImage: boolean;
  readonly dataUrl: string;
}

export function copyOf(data: Buffer): Copy {
  const head = data.subarray(0, 12).toString('hex');
  const type = IMAGE_TYPES.find(([pattern]) => pattern.test(head))?.[1];
  return {
    isImage: type !== undefined,
    dataUrl: `data:${type ?? 'application/octet-stream'};base64,${data.toString('base64')}`,
  };
}

/** Copies one transcript's files from Discord, whose links expire, within a budget. */
export class Copier {
  /** Attachments that are not in the transcript, and those of them that should have been. */
  missed = 0;
  failed = 0;
  private left = MAX_TOTAL;
  private failures = 0;

  async attachment({
    url,
    size,
    filename,
    content_type: type,
  }: APIAttachment): Promise<Copy | undefined> {
    const isImage = type?.startsWith('image/') ?? /\.(png|jpe?g|gif|webp)$/i.test(filename);
    const fits = size <= Math.min(isImage ? MAX_IMAGE : MAX_OTHER, this.left);
    const copy = fits ? await this.fetch(url, MAX_IMAGE) : undefined;
    if (!copy) this.missed += 1;
    if (!copy && fits) this.failed += 1;
    return copy;
  }

  /** Pass only an address on Discord's own hosts, such as an embed's `proxy_url`. */
  async picture(url: string | undefined): Promise<string | undefined> {
    const copy = url ? await this.fetch(url, Math.min(MAX_OTHER * 2, this.left)) : undefined;
    return copy?.isImage ? copy.dataUrl : undefined;
  }

  private async fetch(url: string, maxBytes: number): Promise<Copy | undefined> {
    if (this.failures >= MAX_FAILURES) return undefined;
    const data = await download(url, maxBytes, TIMEOUT_MS);
    this.failures = data ? 0 : this.failures + 1;
    this.left -= data?.length ?? 0;
    return data && copyOf(data);
  }
}
