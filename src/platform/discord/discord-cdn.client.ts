import { Injectable } from '@nestjs/common';
import { calculateUserDefaultAvatarIndex } from 'discord.js';
import { z } from 'zod';
import { Config } from '../config/config.js';
import { httpUrlVariable } from '../config/environment.js';

const variables = z.object({
  DISCORD_CDN_URL: httpUrlVariable.default('https://cdn.discordapp.com'),
});

/** Discord's file host. */
@Injectable()
export class DiscordCdnClient {
  readonly base: string;

  constructor(config: Config) {
    this.base = config.read(variables).DISCORD_CDN_URL;
  }

  /** Nothing if it cannot be had quickly. */
  avatar(userId: string, hash: string): Promise<Buffer | undefined> {
    return download(this.avatarUrl(userId, hash), 2 ** 20, 2000);
  }

  /** Without a hash, the one that Discord gives the account. */
  avatarUrl(userId: string, hash: string | null | undefined, size = 256): string {
    return hash
      ? `${this.base}/avatars/${userId}/${encodeURIComponent(hash)}.png?size=${size}`
      : `${this.base}/embed/avatars/${calculateUserDefaultAvatarIndex(userId)}.png`;
  }

  iconUrl(guildId: string, hash: string): string {
    return `${this.base}/icons/${guildId}/${encodeURIComponent(hash)}.png?size=256`;
  }
}

/** For addresses that Discord gave, never a tenant. Nothing if the file is gone, too large or too slow. */
export async function download(
  url: string,
  maxBytes: number,
  timeoutMs: number,
): Promise<Buffer | undefined> {
  try {
    const { ok, body } = await fetch(url, {
      redirect: 'error',
      signal: AbortSignal.timeout(timeoutMs),
    });
    return ok && body ? await readUpTo(body, maxBytes) : undefined;
  } catch {
    return undefined;
  }
}

/** Nothing as soon as the stream proves longer. */
export async function readUpTo(
  stream: AsyncIterable<Uint8Array>,
  maxBytes: number,
): Promise<Buffer | undefined> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > maxBytes) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
