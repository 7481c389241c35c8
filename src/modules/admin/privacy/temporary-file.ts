import { randomUUID } from 'node:crypto';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const PART_BYTES = 1024 * 1024;

/**
 * A file that is deleted before anything is written to it. The system frees its space once it is
 * closed, so not even a killed process leaves people's data behind.
 */
export class TemporaryFile {
  private written = 0;

  private constructor(private readonly handle: FileHandle) {}

  /** The caller closes the file, unless `fill` fails. */
  static async filledBy(fill: (file: TemporaryFile) => Promise<void>): Promise<TemporaryFile> {
    const path = join(tmpdir(), `galvan-export-${randomUUID()}`);
    const file = new TemporaryFile(await open(path, 'ax+', 0o600));
    try {
      await unlink(path);
      await fill(file);
      return file;
    } catch (error) {
      await file.close();
      throw error;
    }
  }

  get size(): number {
    return this.written;
  }

  async append(parts: AsyncIterable<string | Buffer>): Promise<void> {
    for await (const part of parts) {
      await this.handle.appendFile(part);
      this.written += Buffer.byteLength(part);
    }
  }

  async *parts(): AsyncGenerator<Buffer> {
    for (let position = 0; position < this.size;) {
      const buffer = Buffer.alloc(Math.min(PART_BYTES, this.size - position));
      const { bytesRead } = await this.handle.read({ buffer, position });
      if (bytesRead === 0) throw new Error('A temporary file is shorter than what was written.');
      position += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  }

  /** Never fails: nothing in the file is wanted any more. */
  async close(): Promise<void> {
    await this.handle.close().catch(() => undefined);
  }
}
