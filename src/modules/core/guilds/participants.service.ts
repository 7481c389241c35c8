import { Injectable } from '@nestjs/common';
import { defineRefusal, type GuildContext } from '../../../platform/index.js';
import { GuildDirectoryService, notAMember } from './guild-directory.service.js';

export const roleRequired = defineRefusal('role_required', 'conflict', 'A role is needed');

/** Who claims, enters or buys. A `MemberContext` is one, with its roles fresh from Discord. */
export interface Participant {
  readonly userId: string;
  readonly roleIds: readonly string[];
}

/** Everyone holds the role that has the guild's id. */
export function holds(
  { guildId }: GuildContext,
  { roleIds }: Participant,
  roleId: string,
): boolean {
  return roleId === guildId || roleIds.includes(roleId);
}

@Injectable()
export class ParticipantsService {
  constructor(private readonly directory: GuildDirectoryService) {}

  /** The member for whom an API call acts. */
  async find(ctx: GuildContext, userId: string): Promise<Participant> {
    await this.directory.assertPerson(ctx, userId);
    const member = await this.directory.member(ctx, userId);
    if (!member || member.leftAt) throw notAMember(`${userId} is not in this server.`);
    return member;
  }

  async assertHolds(ctx: GuildContext, who: Participant, roleId?: string | null): Promise<void> {
    if (!roleId || holds(ctx, who, roleId)) return;
    const role = (await this.directory.roles(ctx)).find(({ id }) => id === roleId);
    throw roleRequired(
      role
        ? `This is for members with the role ${role.name}.`
        : 'This needs a role that has been deleted. Tell an admin.',
      { role_id: roleId },
    );
  }
}
