import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { SessionsService } from '../../modules/admin/dashboard-login/index.js';
import { CSRF_HEADER, type GuildContext, ScopesService } from '../../platform/index.js';
import type { DemoGuild } from '../demo.js';
import type { StripeStandIn } from '../stripe/stand-in.js';

type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

/** What a seed works with: the first demo guild, as its owner, who is also an operator. */
export class Stage {
  private constructor(
    readonly app: NestFastifyApplication,
    readonly demo: DemoGuild,
    private readonly headers: Record<string, string>,
    /** Nothing, if the app talks to another Stripe. */
    readonly stripe: StripeStandIn | undefined,
  ) {}

  static async open(
    app: NestFastifyApplication,
    demo: DemoGuild,
    stripe?: StripeStandIn,
  ): Promise<Stage> {
    const { id, username } = demo.guild.owner.user;
    const [sessions, ctx] = [app.get(SessionsService), app.get(ScopesService).system()];
    const identity = { userId: id, name: username, avatar: null, guilds: [] };
    const [cookie = ''] = (await sessions.open(ctx, identity)).split(';');
    const csrfToken = (await sessions.find(ctx, cookie))?.csrfToken ?? '';
    return new Stage(app, demo, { cookie, [CSRF_HEADER]: csrfToken }, stripe);
  }

  /** For calling a service directly. */
  get ctx(): GuildContext {
    const { id, ownerId } = this.demo.guild;
    return this.app.get(ScopesService).guild(id, { type: 'member', id: ownerId });
  }

  /** The id of the demo's nth member. */
  member(index: number): string {
    const { people } = this.demo;
    return people[index % people.length]?.id ?? '';
  }

  /** Calls the REST API. A path without a leading slash is relative to the guild. */
  async api<Reply = { id: string }>(
    method: Method,
    path: string,
    payload?: object,
    headers: Record<string, string> = {},
  ): Promise<Reply> {
    const url = path.startsWith('/') ? path : `/v1/guilds/${this.demo.guild.id}/${path}`;
    const reply = await this.app.inject({
      method,
      url,
      payload,
      headers: { ...this.headers, ...headers },
    });
    if (reply.statusCode >= 300) throw new Error(`${method} ${path}: ${reply.body}`);
    return reply.json<Reply>();
  }
}

/** Fills the pages of one module with demo data. It runs once, on a new database. */
export type Seed = (stage: Stage) => Promise<void>;
