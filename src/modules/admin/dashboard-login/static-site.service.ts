import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import fastifyStatic from '@fastify/static';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { Config, DiscordCdnClient } from '../../../platform/index.js';

/** The same place from `src` and from `dist`. */
const BUILT = new URL('../../../../dist/web/', import.meta.url);

/** The paths that the dashboard's own router answers, each with everything below it. */
const SECTIONS = ['/commands', '/servers', '/ads', '/operator', '/leaderboard'];
const SANDBOX_SECTIONS = ['/playground'];

/** Serves the built dashboard. */
@Injectable()
export class StaticSiteService implements OnModuleInit {
  constructor(
    private readonly host: HttpAdapterHost,
    private readonly config: Config,
    private readonly cdn: DiscordCdnClient,
  ) {}

  onModuleInit(): void {
    const fastify = this.host.httpAdapter.getInstance<FastifyInstance>();
    // Every asset's name holds a hash of its content.
    fastify.register(fastifyStatic, {
      root: fileURLToPath(new URL('assets', BUILT)),
      prefix: '/assets/',
      decorateReply: false,
      preCompressed: true,
      immutable: true,
      maxAge: '1y',
      suppressWarning: true,
    });
    const sections = [...SECTIONS, ...(this.config.resolved.sandbox ? SANDBOX_SECTIONS : [])];
    for (const path of ['/', ...sections.flatMap((section) => [section, `${section}/*`])]) {
      fastify.get(path, (_request, reply) => this.sendPage(reply));
    }
  }

  private async sendPage(reply: FastifyReply): Promise<FastifyReply> {
    const nonce = randomBytes(16).toString('base64');
    const page = await readFile(new URL('index.html', BUILT), 'utf8');
    // Pictures in embeds and ads may be anywhere. Everything that can act comes from here alone.
    const policy = [
      "default-src 'none'",
      "script-src 'self'",
      `style-src 'self' 'nonce-${nonce}'`,
      `img-src 'self' data: blob: https: ${new URL(this.cdn.base).origin}`,
      "font-src 'self'",
      "connect-src 'self'",
      "base-uri 'none'",
      "form-action 'self'",
      "frame-ancestors 'none'",
    ];
    return reply
      .headers({
        'content-type': 'text/html; charset=utf-8',
        'content-security-policy': policy.join('; '),
        'referrer-policy': 'no-referrer',
        'cache-control': 'no-store',
      })
      .send(page.replace('STYLE_NONCE', nonce));
  }
}
