import { Injectable } from '@nestjs/common';
import { EventsService, type GuildContext, On } from '../../../platform/index.js';
import type { VoltageBan } from './voltage-bans.entities.js';
import { banChanged } from './voltage-bans.service.js';
import { banLifted, banPlaced } from './voltage-bans.events.js';

@Injectable()
export class VoltageBanEventsService {
  constructor(private readonly events: EventsService) {}

  @On(banChanged)
  publish(tx: GuildContext, ban: VoltageBan): Promise<void> {
    return this.events.publish(tx, ban.liftedAt ? banLifted : banPlaced, {
      ban_id: ban.id,
      user_id: ban.userId,
      reason: ban.liftedAt ? (ban.liftReason ?? null) : ban.reason,
      automatic: ban.isAutomatic,
    });
  }
}
