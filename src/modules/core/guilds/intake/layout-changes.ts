import type { ChannelInfo, GuildEvent, GuildInfo, RoleInfo } from '../../../../platform/index.js';

/** The net effect of a batch on one guild's own row, channels and roles. `null` is a deletion. */
export class LayoutChanges {
  info: GuildInfo | undefined;
  presence: 'available' | 'outage' | 'left' | undefined;
  /** Whether the channels and roles are the whole set. */
  isSnapshot = false;
  readonly channels = new Map<string, ChannelInfo | null>();
  readonly roles = new Map<string, RoleInfo | null>();

  constructor(readonly guildId: string) {}

  apply(event: GuildEvent): void {
    switch (event.kind) {
      case 'guild_available':
        this.info = event.guild;
        this.presence = 'available';
        this.isSnapshot = true;
        this.channels.clear();
        this.roles.clear();
        for (const channel of event.guild.channels) this.channels.set(channel.id, channel);
        for (const role of event.guild.roles) this.roles.set(role.id, role);
        break;
      case 'guild_updated':
        this.info = event.guild;
        break;
      case 'guild_outage':
        this.presence = 'outage';
        break;
      case 'guild_left':
        this.presence = 'left';
        break;
      case 'channels_saved':
        for (const channel of event.channels) this.channels.set(channel.id, channel);
        break;
      case 'channel_deleted':
        this.channels.set(event.channelId, null);
        break;
      case 'role_saved':
        this.roles.set(event.role.id, event.role);
        break;
      case 'role_deleted':
        this.roles.set(event.roleId, null);
        break;
      default:
    }
  }
}

export function foldLayout(events: readonly GuildEvent[]): LayoutChanges[] {
  const byGuild = new Map<string, LayoutChanges>();
  for (const event of events) {
    if (event.kind === 'message' || !/^(guild|channel|role)/.test(event.kind)) continue;
    const changes = byGuild.get(event.guildId) ?? new LayoutChanges(event.guildId);
    byGuild.set(event.guildId, changes);
    changes.apply(event);
  }
  return [...byGuild.values()];
}
