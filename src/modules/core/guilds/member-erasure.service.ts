import { Injectable } from '@nestjs/common';
import {
  type GuildContext,
  guildErasing,
  memberErasing,
  On,
  OutboxService,
  SignalsService,
} from '../../../platform/index.js';
import { PROFILES_ERASED } from './intake/stored-profiles.js';
import { reconcileRole } from './roles/role-jobs.js';
import { RoleState } from './roles/role-state.entities.js';

@Injectable()
export class MemberErasureService {
  constructor(
    private readonly outbox: OutboxService,
    private readonly signals: SignalsService,
  ) {}

  /** The record of what Galvan gave is about to be deleted, so jobs carry it until it is taken back. */
  @On(memberErasing)
  async member(tx: GuildContext, userId: string): Promise<void> {
    const { db, guildId } = tx;
    const given = await db.em.find(RoleState, {
      guildId,
      userId,
      $or: [{ holding: 'given' }, { openCall: 'give' }],
    });
    const requests = given.map(({ roleId }) => ({ payload: { userId, roleId } }));
    await this.outbox.addMany(tx, reconcileRole, requests);
    await this.signals.send(db, PROFILES_ERASED, [`${guildId}:${userId}`]);
  }

  @On(guildErasing)
  guild({ db, guildId }: GuildContext): Promise<void> {
    return this.signals.send(db, PROFILES_ERASED, [guildId]);
  }
}
