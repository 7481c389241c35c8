import { Injectable } from '@nestjs/common';
import {
  type GuildContext,
  guildErasing,
  memberErasing,
  On,
  Signals,
} from '../../platform/index.js';
import { RoleGrant } from './guilds.entities.js';
import { PROFILES_ERASED } from './intake/stored-profiles.js';
import { RoleGrants } from './role-grants.js';

@Injectable()
export class MemberErasure {
  constructor(
    private readonly grants: RoleGrants,
    private readonly signals: Signals,
  ) {}

  /** Once the grants are gone, nothing else would take their roles back. */
  @On(memberErasing)
  async member(tx: GuildContext, userId: string): Promise<void> {
    const { db, guildId } = tx;
    const held = await db.em.find(RoleGrant, { guildId, userId });
    await this.grants.reconcile(
      tx,
      held.map(({ roleId }) => ({ userId, roleId })),
    );
    await this.signals.send(db, PROFILES_ERASED, [`${guildId}:${userId}`]);
  }

  @On(guildErasing)
  guild({ db, guildId }: GuildContext): Promise<void> {
    return this.signals.send(db, PROFILES_ERASED, [guildId]);
  }
}
