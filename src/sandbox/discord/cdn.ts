import type { IncomingMessage, ServerResponse } from 'node:http';
import type { DiscordSimulator } from './simulator.js';

/** The files that people give to commands. */
export class Cdn {
  private readonly files = new Map<string, { filename: string; data: Buffer }>();

  constructor(private readonly discord: DiscordSimulator) {}

  /** Pass the result as the value of an attachment option. */
  upload(filename: string, data: Buffer): { id: string } {
    const id = this.discord.newId();
    this.files.set(id, { filename, data });
    return { id };
  }

  payload(id: string): object | undefined {
    const file = this.files.get(id);
    const { href: url } = new URL(`/attachments/${id}`, this.discord.apiUrl);
    return file && { id, filename: file.filename, size: file.data.length, url, proxy_url: url };
  }

  /** False when the request is not for a file. */
  serves({ url = '' }: IncomingMessage, response: ServerResponse): boolean {
    const file = this.files.get(url.replace('/attachments/', ''));
    if (file) response.end(file.data);
    return file !== undefined;
  }
}
