import { Injectable, type OnModuleInit } from '@nestjs/common';
import { sql } from 'kysely';
import { Clock } from '../clock.js';
import { prepared } from '../database/prepared.js';
import { rowsOf } from '../database/rows-of.js';
import { NO_GUILD } from '../database/tables.js';
import { together } from '../database/together.js';
import { CatalogService, indexByName } from '../features/catalog.service.js';
import { Hook, HooksService } from '../features/hooks.service.js';
import { type Context, type GuildContext, inTransaction } from '../tenancy/context.js';
import { newId } from '../values/ids.js';
import type { EventType } from './event.js';

export interface PublishedEvent {
  readonly guildId: string;
  readonly id: string;
  readonly type: string;
}

/** Runs in the transaction that publishes them. */
export const eventsPublished = new Hook<[tx: Context, events: readonly PublishedEvent[]]>();

/** Writes events in the transaction of their cause, so that one never exists without the other. */
@Injectable()
export class EventsService implements OnModuleInit {
  private declared = new Map<string, EventType>();

  constructor(
    private readonly catalog: CatalogService,
    private readonly hooks: HooksService,
    private readonly clock: Clock,
  ) {}

  onModuleInit(): void {
    const events = this.catalog.declarations.flatMap((declaration) => declaration.events);
    this.declared = indexByName('event', events, ({ type }) => type);
  }

  get types(): string[] {
    return [...this.declared.keys()].sort();
  }

  get privateTypes(): string[] {
    return this.types.filter((type) => this.declared.get(type)?.isPrivate);
  }

  async publish<Data>(
    ctx: GuildContext,
    event: EventType<Data>,
    data: NoInfer<Data>,
  ): Promise<void> {
    await this.publishMany(ctx, event, [{ guildId: ctx.guildId, data }]);
  }

  /** For a batch across guilds. What belongs to no guild is nobody's news, and is dropped. */
  async publishMany<Data>(
    ctx: Context,
    event: EventType<Data>,
    items: readonly { guildId: string; data: NoInfer<Data> }[],
  ): Promise<PublishedEvent[]> {
    const { type } = event;
    if (this.declared.get(type) !== event) {
      throw new Error(`The event "${type}" is missing from its module's list of events.`);
    }
    const events = items
      .filter(({ guildId }) => guildId !== NO_GUILD)
      .map((item) => ({ ...item, type, id: newId() }));
    if (events.length === 0) return [];

    const added = rowsOf('added', events, {
      guild_id: ['bigint', ({ guildId }) => guildId],
      id: ['bigint', ({ id }) => id],
      data: ['text', ({ data }) => JSON.stringify(data)],
    });
    const insert = prepared(sql`
      insert into events (guild_id, id, type, data, created_at)
      select guild_id, id, ${type}, data::jsonb, ${this.clock.now()} from ${added}`);
    // A transaction runs statements in the order sent, so the listeners need not wait.
    await inTransaction(ctx, (tx) =>
      together(tx.db.run(insert), this.hooks.run(eventsPublished, tx, events)),
    );
    return events;
  }
}
