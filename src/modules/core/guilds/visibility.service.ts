import { Injectable } from '@nestjs/common';
import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import {
  forbidden,
  type GuildContext,
  hiddenChannelsLookup,
  type MemberContext,
  On,
} from '../../../platform/index.js';
import { GuildDirectoryService } from './guild-directory.service.js';
import { Channel } from './guilds.entities.js';
import { Authority, isThread, THREADS } from './permissions.js';

/** Which channels people may see, so that no reply tells them what goes on in the others. */
@Injectable()
export class VisibilityService {
  constructor(private readonly directory: GuildDirectoryService) {}

  /** Deleted channels count as they last were. Nothing is hidden from the operator. */
  @On(hiddenChannelsLookup)
  async hiddenFromActor(ctx: GuildContext | MemberContext): Promise<string[]> {
    const actor = await this.directory.actorAuthority(ctx);
    return actor ? this.hiddenFrom(ctx, [actor]) : [];
  }

  async assertVisible(ctx: GuildContext | MemberContext, channelId: string): Promise<void> {
    const channel = await this.directory.channel(ctx, channelId);
    const ruling = channel && isThread(channel) ? channel.parentId : channelId;
    if (ruling && (await this.hiddenFromActor(ctx)).includes(ruling))
      throw forbidden('You cannot see that channel yourself.');
  }

  /** The channels that not everyone who reads this one may see, judged role by role. */
  async hiddenFromReaders(ctx: GuildContext | MemberContext, channelId: string): Promise<string[]> {
    const { guildId } = ctx;
    const roles = await this.directory.roles(ctx);
    const reader = (roleIds: string[], userId = ''): Authority =>
      new Authority({ guildId, userId, roleIds, isOwner: false }, roles);

    const channel = await this.directory.channel(ctx, channelId);
    const place = channel ? await this.directory.permissionSource(ctx, channel) : undefined;
    const everyone = reader([]);
    if (!place || sees(everyone, place)) return this.hiddenFrom(ctx, [everyone]);

    const named = await this.directory.members(
      ctx,
      place.overwrites.map(({ id }) => id),
    );
    const readers = [
      ...roles.filter(({ isManaged }) => !isManaged).map(({ id }) => reader([id])),
      ...[...named.values()]
        .filter(({ isBot }) => !isBot)
        .map(({ roleIds, userId }) => reader(roleIds, userId)),
    ];
    return this.hiddenFrom(
      ctx,
      readers.filter((one) => sees(one, place)),
    );
  }

  private async hiddenFrom(
    { db, guildId }: GuildContext,
    people: readonly Authority[],
  ): Promise<string[]> {
    const limited = people.filter((person) => !person.has(Can.Administrator));
    if (limited.length === 0) return [];
    const channels = await db.em.find(Channel, { guildId, type: { $nin: [...THREADS] } });
    const hidden = channels
      .filter((channel) => limited.some((person) => !sees(person, channel)))
      .map(({ id }) => id);
    if (hidden.length === 0) return [];
    const threads = await db.em.find(Channel, { guildId, type: [...THREADS], parentId: hidden });
    return [...hidden, ...threads.map(({ id }) => id)];
  }
}

function sees(person: Authority, channel: Channel): boolean {
  return person.has(Can.ViewChannel, channel);
}
