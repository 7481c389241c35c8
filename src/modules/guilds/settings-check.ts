import { Injectable } from '@nestjs/common';
import { ChannelType } from 'discord-api-types/v10';
import {
  type GuildContext,
  idsIn,
  invalidRequest,
  kindOf,
  On,
  type SettingsChange,
  settingsChanged,
} from '../../platform/index.js';
import { Directory } from './directory.js';

/** Refuses a setting that names a channel or role which is not this guild's. */
@Injectable()
export class SettingsCheck {
  constructor(private readonly directory: Directory) {}

  @On(settingsChanged)
  async check(ctx: GuildContext, { feature, changes }: SettingsChange): Promise<void> {
    for (const [key, schema] of Object.entries(feature.settings.shape)) {
      const kind = kindOf(schema);
      const before = idsIn(changes[key]?.from);
      // An id that is already there may stay, even if its channel or role is gone by now.
      for (const id of idsIn(changes[key]?.to).filter((candidate) => !before.includes(candidate))) {
        if (kind === 'channel') await this.directory.assertPostable(ctx, id, key);
        if (
          kind === 'category' &&
          (await this.directory.channel(ctx, id))?.type !== ChannelType.GuildCategory
        )
          throw invalidRequest(`${key}: ${id} is not a category of this server`);
        if (kind === 'channels' && !(await this.directory.channel(ctx, id)))
          throw invalidRequest(`${key}: ${id} is not a channel of this server`);
        if (kind === 'role' || kind === 'roles')
          await this.directory.assertRole(ctx, id, key, kind === 'role');
      }
    }
  }
}
