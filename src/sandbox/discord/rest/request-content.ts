import type { IncomingMessage } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { Busboy } from '@fastify/busboy';
import { RESTJSONErrorCodes as Code } from 'discord-api-types/v10';
import { ApiError, Malformed } from '../api-error.js';
import type { Upload } from '../limits/message.js';

const MAX_REQUEST_BYTES = 25 * 1024 * 1024;

function parseJson(text: string): unknown {
  try {
    return text ? JSON.parse(text) : undefined;
  } catch {
    throw new Malformed('the body is not JSON', Code.RequestBodyContainsInvalidJSON);
  }
}

export async function readContent(
  request: IncomingMessage,
): Promise<{ body: unknown; files: Upload[] }> {
  const type = request.headers['content-type'] ?? '';
  const content = await buffer(request);
  if (content.length > MAX_REQUEST_BYTES)
    throw new ApiError(413, Code.RequestEntityTooLarge, 'Request entity too large');
  if (!type.startsWith('multipart/')) return { body: parseJson(content.toString()), files: [] };

  const uploads: Promise<Upload>[] = [];
  let json = '';
  await new Promise<void>((resolve, reject) => {
    new Busboy({ headers: { 'content-type': type } })
      .on('file', (_field, stream, name) =>
        uploads.push(buffer(stream).then((data) => ({ name, data }))),
      )
      .on('field', (field, value) => (json = field === 'payload_json' ? value : json))
      .on('finish', resolve)
      .on('error', reject)
      .end(content);
  });
  return { body: parseJson(json), files: await Promise.all(uploads) };
}
