import { Injectable } from '@nestjs/common';
import {
  forbidden,
  type GuildContext,
  invalidRequest,
  kindOf,
  On,
  type SettingsChange,
  settingsChanged,
} from '../../platform/index.js';
import { Directory } from './directory.js';

function idsIn(value: unknown): string[] {
  return [value].flat().filter((id) => typeof id === 'string');
}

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
        if (kind === 'channels' && !(await this.directory.channel(ctx, id)))
          throw invalidRequest(`${key}: ${id} is not a channel of this server`);
        if (kind === 'role' || kind === 'roles')
          await this.checkRole(ctx, key, id, kind === 'role');
      }
    }
  }

  private async checkRole(
    ctx: GuildContext,
    key: string,
    id: string,
    isHandedOut: boolean,
  ): Promise<void> {
    const role = (await this.directory.roles(ctx)).find((candidate) => candidate.id === id);
    if (!role) throw invalidRequest(`${key}: ${id} is not a role of this server`);
    if (isHandedOut && (role.isManaged || id === ctx.guildId)) {
      throw invalidRequest(`${key}: Discord does not let a bot hand out the role ${role.name}`);
    }
    // Otherwise an admin could have the bot give them a role that they could not give themselves.
    const { type, id: userId } = ctx.actor;
    if (
      isHandedOut &&
      type === 'member' &&
      userId &&
      !(await this.directory.authorityOf(ctx, userId)).isAbove(id)
    ) {
      throw forbidden(`The role ${role.name} is not below your own highest role.`);
    }
  }
}
