import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { defineEvent, Events, type GuildContext, id, On } from '../../platform/index.js';
import type { VoltageBan } from './ban.entity.js';
import { banChanged } from './bans.js';

const data = z.object({
  ban_id: id,
  user_id: id,
  reason: z.string().nullable(),
  automatic: z.boolean().meta({ description: 'Whether the tag scan placed the ban.' }),
});

export const banPlaced = defineEvent({
  type: 'ban.placed',
  summary: 'A voltage ban was placed',
  data,
});
export const banLifted = defineEvent({
  type: 'ban.lifted',
  summary: 'A voltage ban was lifted',
  data,
});

@Injectable()
export class BanEvents {
  constructor(private readonly events: Events) {}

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
