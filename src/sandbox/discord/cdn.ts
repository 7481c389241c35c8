import type { ServerResponse } from 'node:http';
import type { DiscordSimulator } from './simulator.js';

const PREFIX = '/cdn';

export interface SimAttachment {
  readonly id: string;
  readonly filename: string;
  readonly size: number;
  readonly url: string;
  readonly proxy_url: string;
}

/** Discord's file host: attachments and avatars. */
export class Cdn {
  readonly attachments = new Map<string, SimAttachment>();
  private readonly files = new Map<string, Buffer>();

  constructor(private readonly discord: DiscordSimulator) {}

  /** The value for `DISCORD_CDN_URL`. */
  get url(): string {
    return new URL(PREFIX, this.discord.apiUrl).href;
  }

  /** A file that a person can give to a command. */
  upload(filename: string, data: Buffer | string): SimAttachment {
    const id = this.discord.newId();
    const path = `/attachments/0/${id}/${encodeURIComponent(filename)}`;
    const url = `${this.url}${path}?ex=ffffffff&is=0&hm=0`;
    const attachment = { id, filename, size: Buffer.byteLength(data), url, proxy_url: url };
    this.files.set(path, Buffer.from(data));
    this.attachments.set(id, attachment);
    return attachment;
  }

  setAvatar(user: { id: string; avatar: string | null }, png: Buffer): void {
    user.avatar = this.discord.newId();
    this.files.set(`/avatars/${user.id}/${user.avatar}.png`, png);
  }

  /** False if the address is not the file host's. */
  serve(url: string, response: ServerResponse): boolean {
    if (!url.startsWith(`${PREFIX}/`)) return false;
    const file = this.files.get(url.slice(PREFIX.length).replace(/\?.*/, ''));
    response.writeHead(file ? 200 : 404).end(file);
    return true;
  }
}
