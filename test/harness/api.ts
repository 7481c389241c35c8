import { Agent } from 'node:http';
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import supertest from 'supertest';

/** Without one, supertest opens a connection for each request. */
const agent = new Agent({ keepAlive: true });

function definedOf(headers) {
  return Object.fromEntries(Object.entries(headers).filter(([, value]) => value !== undefined));
}

function headersOf({ rawHeaders }) {
  const headers = new Headers();
  for (let at = 0; at < rawHeaders.length; at += 2)
    headers.append(rawHeaders[at], rawHeaders[at + 1]);
  return headers;
}

/** Holds every reply against the OpenAPI document. */
export class ReplyCheck {
  constructor(document) {
    this.document = document;
    this.ajv = addFormats(new Ajv2020({ strict: false })).addSchema(document, 'api');
    this.routes = Object.keys(document.paths)
      .sort((a, b) => a.split('{').length - b.split('{').length)
      .map((template) => [template, new RegExp(`^${template.replace(/\{\w+\}/g, '[^/]+')}$`)]);
  }

  check(method, path, { status, type, body }) {
    const verb = method.toLowerCase();
    const [template] =
      this.routes.find(
        ([name, pattern]) => pattern.test(path) && this.document.paths[name][verb],
      ) ?? [];
    if (!template || status === 500) return;

    const response = this.document.paths[template][verb].responses[status];
    if (!response)
      throw new Error(`${method} ${template} does not document ${status}: ${JSON.stringify(body)}`);
    if (!type.includes('json')) return;
    const parts = ['paths', template, verb, 'responses', status, 'content', type, 'schema'];
    const pointer = parts
      .map((part) => encodeURIComponent(String(part).replaceAll('/', '~1')))
      .join('/');
    if (!this.ajv.validate(`api#/${pointer}`, body)) {
      throw new Error(`${method} ${template} answered off its schema: ${this.ajv.errorsText()}`);
    }
  }
}

/** An API client. A path without a leading slash is relative to its guild. */
export class Api {
  constructor(host, key, guildId = undefined) {
    this.host = host;
    this.key = key;
    this.guildId = guildId;
  }

  as(key) {
    return new Api(this.host, key, this.guildId);
  }

  of(guild) {
    return new Api(this.host, this.key, guild.id);
  }

  get(path, headers = {}) {
    return this.send('GET', path, undefined, headers);
  }

  post(path, body = {}, headers = {}) {
    return this.send('POST', path, body, headers);
  }

  put(path, body = {}, headers = {}) {
    return this.send('PUT', path, body, headers);
  }

  patch(path, body, headers = {}) {
    return this.send('PATCH', path, body, headers);
  }

  delete(path, headers = {}) {
    return this.send('DELETE', path, undefined, headers);
  }

  /** The body of a request that must succeed. */
  async ok(method, path, body = undefined) {
    const reply = await this.send(method, path, body);
    if (reply.status >= 300)
      throw new Error(`${method} ${path}: ${reply.status} ${JSON.stringify(reply.body)}`);
    return reply.body;
  }

  /** A string or a buffer is sent as it is. */
  async send(method, path, body, headers = {}) {
    const relative = `/v1/guilds/${this.guildId}/${path}`.replace(/\/$/, '');
    const url = new URL(path.startsWith('/') ? path : relative, this.host.url);
    const isRaw = body === undefined || typeof body === 'string' || Buffer.isBuffer(body);
    const client = supertest(url.origin);
    const request = client[method.toLowerCase()](url.pathname + url.search)
      .agent(agent)
      .responseType('blob')
      .set(
        definedOf({
          accept: '*/*',
          'user-agent': 'node',
          ...(this.key && { authorization: `Bearer ${this.key}` }),
          ...(body !== undefined && { 'content-type': 'application/json' }),
          ...headers,
        }),
      );
    if (body !== undefined)
      request.serialize((bytes) => bytes).send(Buffer.from(isRaw ? body : JSON.stringify(body)));
    const response = await request;

    const type = response.headers['content-type']?.split(';')[0] ?? '';
    const bytes = Buffer.isBuffer(response.body) ? response.body : Buffer.alloc(0);
    const text = bytes.toString();
    const parsed = type.includes('json') && text ? JSON.parse(text) : text;
    const reply = {
      status: response.status,
      headers: headersOf(response.res),
      type,
      bytes,
      body: parsed,
    };
    this.host.replyCheck?.check(method, url.pathname, reply);
    return reply;
  }
}
