import { Injectable } from '@nestjs/common';
import { GatewayIntentBits as Intent } from 'discord-api-types/v10';
import { sql } from 'kysely';
import {
  Clock,
  DAY,
  DiscordApplicationService,
  Every,
  HOUR,
  Log,
  ScopesService,
  SignalsService,
} from '../platform/index.js';

const UNPRIVILEGED =
  Intent.Guilds |
  Intent.GuildModeration |
  Intent.GuildMessages |
  Intent.GuildMessageReactions |
  Intent.GuildVoiceStates |
  Intent.GuildScheduledEvents;

const INTENTS_CHANGED = 'intents_changed';
/** Each try ends the running sessions, so intents that were refused are seldom asked for again. */
const REFUSAL_LASTS_MS = DAY;

/** Keeps every process's view of the privileged intents the same as Discord's. */
@Injectable()
export class IntentsService {
  private loading: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly application: DiscordApplicationService,
    private readonly scopes: ScopesService,
    private readonly signals: SignalsService,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  /** What to identify with. Asking for more would close every shard. */
  get current(): number {
    return UNPRIVILEGED | this.application.privilegedIntents;
  }

  /** Shares what the start has read. A gateway that starts also tries refused intents again. */
  async start(isGateway: boolean): Promise<void> {
    await this.store(this.application.privilegedIntents, isGateway);
    this.signals.listen(INTENTS_CHANGED, () => {
      this.load().catch((error: unknown) => {
        this.log.warn({ err: error }, 'Could not read the stored intents');
      });
    });
    await this.load();
    if (isGateway && !this.application.hasMembersIntent) {
      this.log.warn(
        'Without the Server Members intent, joins, leaves and role changes are not seen as they happen, ' +
          'and only members who have been active are known.',
      );
    }
  }

  /** Discord sends no event when it grants an intent. */
  @Every(HOUR, 'gateway.read_intents')
  async refresh(): Promise<void> {
    await this.store(await this.application.readGrantedIntents(), false);
    await this.load();
  }

  /** Goes on with less than `asked`, which Discord has refused. False if there is nothing to drop. */
  async dropRefused(asked: number): Promise<boolean> {
    const privileged = asked & ~UNPRIVILEGED;
    if (privileged === 0) return false;
    await this.refresh().catch((error: unknown) =>
      this.log.warn({ err: error }, "Could not read the application's intents"),
    );
    const { db } = this.scopes.system();
    await db.run(sql`
      update granted_intents set refused_at = ${this.clock.now()}
      where refused_at is null and intents & ${privileged} = ${privileged}`);
    await this.signals.send(db, INTENTS_CHANGED, ['']);
    await this.load();
    return true;
  }

  private async store(granted: number, forgetsRefusal: boolean): Promise<void> {
    const { db } = this.scopes.system();
    await db.run(sql`
      insert into granted_intents as known (id, intents) values (1, ${granted})
      on conflict (id) do update set intents = excluded.intents, refused_at = null
      where known.intents <> excluded.intents or ${forgetsRefusal}
        or known.refused_at < ${this.clock.after(-REFUSAL_LASTS_MS)}`);
    await this.signals.send(db, INTENTS_CHANGED, ['']);
  }

  /** One at a time, so that an older answer never replaces a newer one. */
  private load(): Promise<void> {
    const loaded = this.loading.then(async () => {
      const { usable } = await this.scopes.system().db.one(sql<{ usable: number }>`
        select case when refused_at is null then intents else 0 end as usable from granted_intents`);
      if (usable === this.application.privilegedIntents) return;
      this.application.privilegedIntents = usable;
      const { hasMembersIntent, hasContentIntent } = this.application;
      this.log.warn({ hasMembersIntent, hasContentIntent }, 'The privileged intents have changed');
    });
    this.loading = loaded.catch(() => undefined);
    return loaded;
  }
}
