import type { INestApplication } from '@nestjs/common';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { GatewayIntentBits as Intent } from 'discord-api-types/v10';
import { sql } from 'kysely';
import { z } from 'zod';
import type { AppOptions } from '../app.js';
import { BillingLinksService } from '../modules/core/licensing/index.js';
import { rewardsFeature } from '../modules/engagement/rewards/index.js';
import { VoltageService } from '../modules/engagement/voltage/index.js';
import type { Variables } from '../platform/config/variables.js';
import {
  ApiKeysService,
  choiceVariable,
  Config,
  DAY,
  type Environment,
  ScopesService,
  SettingsService,
  StandingsService,
  StartError,
} from '../platform/index.js';
import { SandboxBilling } from './billing.js';
import { DemoGuild } from './demo.js';
import type { Person } from './discord/person.js';
import { DiscordSimulator } from './discord/simulator.js';
import { GoogleStandIn } from './google/stand-in.js';
import { LookupStandIns } from './lookups.js';
import { MovableClock } from './movable-clock.js';
import { Playground } from './playground/playground.js';
import { addPlaygroundRoutes } from './playground/routes.js';
import { TimeTravel } from './playground/time-travel.js';
import { History, HISTORY_MS } from './seeds/history.js';
import { runSeeds } from './seeds/index.js';
import { Stage } from './seeds/stage.js';
import { addSupportDesk } from './support-desk.js';
import { until } from './until.js';

const LOOPBACK = /^(localhost|127(\.\d+){3}|::1)$/;
const KEY_NAME = 'Sandbox';

const demoVariables = z.object({
  GALVAN_DEMO_DATA: choiceVariable(['true', 'false']).default('true'),
});

/** Galvan without Discord: the simulator, with demo guilds that keep their ids between runs. */
export class Sandbox {
  /** Variables that the operator's own still override. */
  readonly defaults: Environment = { LOG_LEVEL: 'warn', GALVAN_AD_SIGN_UPS: 'true' };
  private readonly demos: readonly [DemoGuild, DemoGuild];

  private isToBeFilled = false;

  private constructor(
    readonly discord: DiscordSimulator,
    readonly clock: MovableClock,
    readonly billing: SandboxBilling,
    private readonly lookups: LookupStandIns,
    private readonly google: GoogleStandIn,
  ) {
    this.demos = [
      new DemoGuild(discord, 'Demo Arcade', 0, 12),
      new DemoGuild(discord, 'Demo Book Club', 1, 6),
    ];
    addSupportDesk(this.demos[0].guild);
    discord.useRealIds();
    this.offerLogins();
  }

  static async open({ HOST }: Variables, environment: Environment): Promise<Sandbox> {
    if (!LOOPBACK.test(HOST))
      throw new StartError(
        'HOST must be a loopback address in sandbox mode. Set DISCORD_TOKEN to go live.',
      );
    const clock = new MovableClock();
    const google = new GoogleStandIn(clock);
    await google.server.listen();
    const grantedIntents = Intent.GuildMembers | Intent.MessageContent;
    return new Sandbox(
      await DiscordSimulator.start({
        clock,
        grantedIntents,
        shards: 2,
        routeLimits: 'generous',
        fixedIdsFrom: new Date('2024-01-01'),
      }),
      clock,
      await SandboxBilling.open(clock, environment),
      await new LookupStandIns({ findsAnything: true }).listen(),
      google,
    );
  }

  get token(): string {
    return this.discord.token;
  }

  /** Variables that keep the sandbox on loopback, whatever the operator has set. */
  get overrides(): Environment {
    return {
      ...this.billing.overrides,
      ...this.lookups.environment,
      ...this.google.environment,
      GOOGLE_SHARED_DRIVE_ID: this.google.driveId,
      DISCORD_API_URL: this.discord.apiUrl,
      DISCORD_CDN_URL: this.discord.cdn.url,
      DISCORD_APPLICATION_ID: undefined,
      DISCORD_CLIENT_SECRET: this.discord.oauth.clientSecret,
      GALVAN_OPERATOR_IDS: this.demos[0].guild.ownerId,
      GALVAN_ROLES: undefined,
      GALVAN_PROXY_URL: undefined,
      REDIS_URL: undefined,
      X_CLIENT_ID: undefined,
    };
  }

  get appOptions(): AppOptions {
    return { clock: this.clock };
  }

  /** Call it before the application listens. */
  async prepare(app: NestFastifyApplication): Promise<void> {
    const time = new TimeTravel(app, this.clock, this.demos);
    await time.resume();
    const playground = new Playground(this.discord, this.demos, time);
    addPlaygroundRoutes(app.getHttpAdapter().getInstance(), playground, this.discord);
    // The sessions of an earlier run ended with its simulator.
    await app
      .get(ScopesService)
      .system()
      .db.run(sql`delete from shard_checkpoints; delete from identify_buckets`);
    await this.playHistory(app);
  }

  /** Sets the demo going, and returns what to tell the operator. */
  async begin(app: NestFastifyApplication): Promise<string[]> {
    this.billing.sendWebhooksTo(await app.getUrl());
    const scopes = app.get(ScopesService);
    await this.connected(app);
    for (const demo of this.demos) {
      await this.configure(app, demo);
      if (this.isToBeFilled && demo === this.demos[0]) {
        const stripe = this.billing.usesOwnStripe ? undefined : this.billing.stripe;
        await runSeeds(await Stage.open(app, demo, stripe));
      }
      demo.fillLounge();
      demo.start();
    }

    const [{ guild }] = this.demos;
    const ctx = scopes.guild(guild.id);
    await until(
      async () => (await app.get(VoltageService).leaderboard(ctx, { limit: 1 })).length > 0,
    );
    const keys = app.get(ApiKeysService);
    for (const old of await keys.list(ctx, { limit: 100 }))
      if (old.name === KEY_NAME) await keys.revoke(ctx, old.id);
    const { secret } = await keys.create(ctx, {
      name: KEY_NAME,
      scopes: ['*'],
      expiresAt: this.clock.after(365 * DAY),
    });

    const url = app.get(Config).publicUrl;
    return [
      '',
      'This is a sandbox: Discord is simulated, and the data is demo data in a database of its own.',
      'Set DISCORD_TOKEN to go live.',
      '',
      `  Playground: ${url}/playground`,
      `  Dashboard: ${url}`,
      ...this.demos.map((demo) => `  ${demo.guild.name}: guild ${demo.guild.id}`),
      `  API key for ${guild.name}, until the next start: ${secret}`,
      `  API docs: ${url}/docs`,
      '',
      'See the live leaderboard:',
      '',
      `  curl -H "Authorization: Bearer ${secret}" ${url}/v1/guilds/${guild.id}/voltage/leaderboard`,
      '',
      ...this.purchaseLines(app, guild),
    ];
  }

  async close(): Promise<void> {
    for (const demo of this.demos) demo.stop();
    await this.discord.stop();
    await this.billing.close();
    await this.lookups.close();
    await this.google.server.close();
  }

  /** A new database gets its past before the port opens, so no caller meets the old clock. */
  private async playHistory(app: NestFastifyApplication): Promise<void> {
    const { db } = app.get(ScopesService).system();
    const { GALVAN_DEMO_DATA } = app.get(Config).read(demoVariables);
    this.isToBeFilled =
      GALVAN_DEMO_DATA === 'true' && !(await db.maybeOne(sql<object>`select from guilds limit 1`));
    if (!this.isToBeFilled) return;

    this.clock.advance(-HISTORY_MS);
    await app.init();
    await this.connected(app);
    await this.configure(app, this.demos[0]);
    await new History(await Stage.open(app, this.demos[0]), this.clock).play();
    this.clock.advanceTo(new Date());
  }

  private async connected(app: INestApplication): Promise<void> {
    const scopes = app.get(ScopesService);
    const guildIds = this.demos.map(({ guild }) => guild.id);
    await until(
      async () =>
        this.discord.gateway.sessions.size === this.discord.shardCount &&
        (await app.get(StandingsService).many(scopes.system(), guildIds)).size === guildIds.length,
    );
  }

  private offerLogins(): void {
    const [first, second] = this.demos;
    const offer = (person: Person | undefined, note: string): void => {
      if (person)
        this.discord.oauth.offered.set(
          person.id,
          `${person.user.globalName ?? person.user.username}: ${note}`,
        );
    };
    offer(first.guild.owner, `owns ${first.guild.name}, and is the operator`);
    offer(second.guild.owner, `owns ${second.guild.name}`);
    offer(first.people[0], 'a member, and no admin');
  }

  private purchaseLines(
    app: INestApplication,
    { id, name, ownerId }: DemoGuild['guild'],
  ): string[] {
    const { GALVAN_DEFAULT_TIER: defaultTier } = this.billing.overrides;
    if (this.billing.usesOwnStripe || defaultTier === 'pro' || defaultTier === 'enterprise')
      return [];
    const purchase = { store: 'stripe', tier: 'pro', userId: ownerId } as const;
    const { url } = app
      .get(BillingLinksService)
      .checkout(app.get(ScopesService).guild(id), purchase);
    return [`Buy ${name} a Pro seat with play money, within the hour:`, '', `  ${url}`, ''];
  }

  private async configure(
    app: INestApplication,
    { guild, announcements, placeRoles }: DemoGuild,
  ): Promise<void> {
    const ctx = app.get(ScopesService).guild(guild.id);
    const settings = app.get(SettingsService);
    if ((await settings.get(ctx, rewardsFeature)).announcement_channel_id) return;
    const [first, second, third] = placeRoles.map(({ id }) => id);
    await settings.update(ctx, rewardsFeature, {
      announcement_channel_id: announcements.id,
      first_place_role_id: first,
      second_place_role_id: second,
      third_place_role_id: third,
    });
  }
}
