import {
  GatewayIntentBits as Intent,
  GuildScheduledEventStatus as Status,
} from 'discord-api-types/v10';
import type { SimGuild } from '../guild.js';
import type { DiscordSimulator } from '../simulator.js';
import { guildOf } from './members.js';

const eventsByGuild = new WeakMap<SimGuild, SimEvent[]>();

/** A scheduled event that takes place outside Discord's channels. */
export class SimEvent {
  readonly id: string;
  private status = Status.Scheduled;

  constructor(
    private readonly guild: SimGuild,
    readonly name: string,
    private readonly startsAt: Date,
    private readonly description: string | null = null,
    private readonly voiceChannel?: { id: string },
  ) {
    this.id = guild.discord.newId();
    eventsByGuild.set(guild, [...(eventsByGuild.get(guild) ?? []), this]);
    this.emit('CREATE');
  }

  starts(): void {
    this.status = Status.Active;
    this.emit('UPDATE');
  }

  payload(): object {
    return {
      id: this.id,
      guild_id: this.guild.id,
      channel_id: this.voiceChannel?.id ?? null,
      name: this.name,
      description: this.description,
      scheduled_start_time: this.startsAt.toISOString(),
      scheduled_end_time: new Date(this.startsAt.getTime() + 3_600_000).toISOString(),
      privacy_level: 2,
      status: this.status,
      entity_type: this.voiceChannel ? 2 : 3,
      entity_id: null,
      entity_metadata: { location: 'Online' },
    };
  }

  private emit(change: string): void {
    this.guild.emit(`GUILD_SCHEDULED_EVENT_${change}`, this.payload(), {
      intent: Intent.GuildScheduledEvents,
    });
  }
}

export function scheduledEventRoutes(discord: DiscordSimulator): void {
  discord.rest.on('GET /guilds/:guild/scheduled-events', (call) =>
    (eventsByGuild.get(guildOf(discord, call)) ?? []).map((event) => event.payload()),
  );
}
