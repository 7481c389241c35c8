import { Injectable } from '@nestjs/common';
import { GatewayDispatchEvents as Event, Routes } from 'discord-api-types/v10';
import {
  Config,
  type DiscordEvent,
  dispatched,
  eventBatch,
  On,
  SignalsService,
  type SystemContext,
} from '../platform/index.js';
import { EVERYTHING } from './read-cache.js';

export const CHANGE_TOPIC = 'discord-path';

function changedPath(event: DiscordEvent): string | undefined {
  switch (event.kind) {
    case 'shard_ready':
      return EVERYTHING;
    case 'member_joined':
    case 'member_seen':
      return Routes.guildMember(event.guildId, event.member.userId);
    case 'member_left':
      return Routes.guildMember(event.guildId, event.userId);
    case 'guild_available':
    case 'guild_updated':
    case 'guild_outage':
    case 'guild_left':
    case 'role_saved':
    case 'role_deleted':
      return Routes.guild(event.guildId);
    default:
      return undefined;
  }
}

/** In a gateway process: tells the proxy which of its cached reads each batch has outdated. */
@Injectable()
export class ChangeSignalsService {
  private readonly hasProxy: boolean;

  constructor(
    private readonly signals: SignalsService,
    config: Config,
  ) {
    this.hasProxy = config.runs('proxy') || config.variables.GALVAN_PROXY_URL !== undefined;
  }

  @On(eventBatch)
  async hearBatch(tx: SystemContext, events: readonly DiscordEvent[]): Promise<void> {
    if (!this.hasProxy) return;
    const paths = new Set(events.flatMap((event) => changedPath(event) ?? []));
    await this.signals.send(tx.db, CHANGE_TOPIC, [...paths]);
  }

  @On(dispatched(Event.GuildScheduledEventCreate))
  @On(dispatched(Event.GuildScheduledEventUpdate))
  @On(dispatched(Event.GuildScheduledEventDelete))
  async hearScheduledEvent(tx: SystemContext, { d }: { d: { guild_id: string } }): Promise<void> {
    if (!this.hasProxy) return;
    await this.signals.send(tx.db, CHANGE_TOPIC, [Routes.guildScheduledEvents(d.guild_id)]);
  }
}
