import type { FastifyInstance, FastifyReply } from 'fastify';
import { z } from 'zod';
import { PROBLEM_TYPE, problemOf } from '../../platform/http/problem.js';
import { forbidden, invalidRequest, Refusal } from '../../platform/index.js';
import type { DiscordSimulator } from '../discord/simulator.js';
import type { Playground } from './playground.js';
import type { Action } from './shapes.js';
import { commandsOf } from './views.js';

/** A file of 10 MB, in base64. */
const MAX_BODY_BYTES = 14 * 1024 * 1024;
const PICTURES: Record<string, string> = {
  png: 'image/png',
  jpg: 'image/jpeg',
  jpeg: 'image/jpeg',
  gif: 'image/gif',
  webp: 'image/webp',
};

const name = z.string().min(1).max(100);
const text = z.string().max(6000);
const seat = z.object({ guildId: name, userId: name, channelId: name }).partial();
const upload = z.object({ filename: z.string().min(1).max(255), base64: z.base64() });

const action: z.ZodType<Action> = z.discriminatedUnion('type', [
  z.object({ type: z.literal('say'), content: z.string().min(1).max(2000) }),
  z.object({ type: z.literal('react'), messageId: name, emoji: name }),
  z.object({ type: z.literal('vote'), messageId: name, answerId: z.int() }),
  z.object({ type: z.literal('voice'), channelId: name.nullable() }),
  z.object({
    type: z.literal('run'),
    line: name,
    options: z.record(name, z.union([text, z.number(), z.boolean(), upload])),
  }),
  z.object({ type: z.literal('suggest'), line: name, option: name, text }),
  z.object({ type: z.literal('press'), messageId: name, customId: name }),
  z.object({
    type: z.literal('pick'),
    messageId: name,
    customId: name,
    values: z.array(name).max(25),
  }),
  z.object({ type: z.literal('submit'), modalId: name, values: z.record(name, text) }),
  z.object({ type: z.literal('jump'), to: z.enum(['minute', 'hour', 'day', 'cycle_end']) }),
]);

function read<T>(schema: z.ZodType<T>, input: unknown): T {
  const result = schema.safeParse(input);
  if (!result.success) throw invalidRequest(z.prettifyError(result.error));
  return result.data;
}

function refuse(error: unknown, reply: FastifyReply): FastifyReply {
  if (!(error instanceof Refusal)) throw error;
  const problem = problemOf(error);
  return reply.status(problem.status).type(PROBLEM_TYPE).send(problem);
}

/** The playground needs no login, so its routes answer its own page alone. */
export function addPlaygroundRoutes(
  fastify: FastifyInstance,
  playground: Playground,
  discord: DiscordSimulator,
): void {
  const routes = (scope: FastifyInstance): Promise<void> => {
    scope.setErrorHandler((error, _request, reply) => refuse(error, reply));
    scope.addHook('onRequest', ({ headers }, reply, done) => {
      reply.header('cache-control', 'no-store');
      const site = headers['sec-fetch-site'] ?? 'none';
      done(
        site === 'same-origin' || site === 'none' ? undefined : forbidden('Use the playground.'),
      );
    });

    scope.get('/view', ({ query }) => playground.view(read(seat, query)));
    scope.get('/commands', () => commandsOf(discord.commands.filter(({ type }) => type === 1)));
    scope.post('/actions', { bodyLimit: MAX_BODY_BYTES }, ({ query, body }) =>
      playground.act(read(seat, query), read(action, body)),
    );
    scope.get('/files/:id/:index', ({ params }, reply) => {
      const { id, index } = read(z.object({ id: name, index: z.coerce.number() }), params);
      const file = playground.file(id, index);
      const type = PICTURES[file.name.replace(/.*\./, '')];
      // Anything but a picture is a download: a page must not run on the dashboard's origin.
      if (!type) reply.header('content-disposition', 'attachment');
      return reply.type(type ?? 'application/octet-stream').send(file.data);
    });
    return Promise.resolve();
  };
  fastify.register(routes, { prefix: '/sandbox' });
}
