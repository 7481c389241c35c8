import { Injectable } from '@nestjs/common';
import { PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { z } from 'zod';
import {
  assertHoldsEveryScope,
  CHANNEL_KINDS,
  forbidden,
  type GuildContext,
  idsIn,
  invalidRequest,
  kindOf,
  neededFor,
  needToAssign,
  needToPost,
  On,
  type SettingsChange,
  settingsChanged,
  WarningsService,
} from '../../../platform/index.js';
import { GuildDirectoryService } from './guild-directory.service.js';
import { RankService } from './rank.service.js';

/**
 * Refuses a setting that is above the actor's rank, or names a channel or role which is not this
 * guild's. Warns of one that the bot cannot use.
 */
@Injectable()
export class SettingsCheckService {
  constructor(
    private readonly directory: GuildDirectoryService,
    private readonly warnings: WarningsService,
    private readonly rank: RankService,
  ) {}

  @On(settingsChanged)
  async check(ctx: GuildContext, { feature, changes }: SettingsChange): Promise<void> {
    for (const [key, schema] of Object.entries(feature.settings.shape)) {
      if (key in changes) await this.assertRank(ctx, key, neededFor(schema));
      const kind = kindOf(schema);
      const before = idsIn(changes[key]?.from);
      // An id that is already there may stay, even if its channel or role is gone by now.
      for (const id of idsIn(changes[key]?.to).filter((candidate) => !before.includes(candidate))) {
        if (kind === 'channel') await this.directory.assertTakesMessages(ctx, id, key);
        else if (CHANNEL_KINDS.has(kind)) await this.assertChannel(ctx, id, key, kind);
        if (kind === 'role') await this.rank.assertGivable(ctx, id, key);
        if (kind === 'roles') await this.directory.assertRole(ctx, id, key);
        if (neededFor(schema) === 'every_scope' && id === ctx.guildId)
          throw invalidRequest(`${key}: @everyone cannot be a staff role`);

        const effect = `The setting "${z.globalRegistry.get(schema)?.title ?? key}" cannot work.`;
        if (kind === 'channel') await this.warnings.check(ctx, needToPost(id), effect);
        if (kind === 'role') await this.warnings.check(ctx, needToAssign(id), effect);
      }
    }
  }

  private async assertRank(ctx: GuildContext, key: string, needs: unknown): Promise<void> {
    if (needs === 'every_scope') assertHoldsEveryScope(ctx.actor, `Changing ${key}`);
    if (needs !== 'administrator') return;
    const actor = await this.directory.actorAuthority(ctx);
    if (actor && !actor.has(Can.Administrator))
      throw forbidden(`${key}: changing this needs the Administrator permission.`);
  }

  private async assertChannel(
    ctx: GuildContext,
    id: string,
    key: string,
    kind: unknown,
  ): Promise<void> {
    const channel = await this.directory.channel(ctx, id);
    const types = CHANNEL_KINDS.get(kind);
    if (channel && (!types || types.includes(channel.type))) return;
    const noun = types ? String(kind).replace('_', ' ') : 'channel';
    throw invalidRequest(`${key}: ${id} is not a ${noun} of this server`);
  }
}
