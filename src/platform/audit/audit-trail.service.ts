import { Injectable } from '@nestjs/common';
import { hiddenChannelsLookup } from '../auth/hidden-channels.js';
import { Clock } from '../clock.js';
import { newestFirst, olderThan, type Slice } from '../database/slice.js';
import { HooksService } from '../features/hooks.service.js';
import type { GuildContext } from '../tenancy/context.js';
import { newId } from '../values/ids.js';
import { AuditEntry } from './audit.entities.js';

/** Who changed what in a guild. An entry is written in the transaction of its change. */
@Injectable()
export class AuditTrailService {
  constructor(
    private readonly hooks: HooksService,
    private readonly clock: Clock,
  ) {}

  /** `action` reads `noun.verb`; `details` is snake_case JSON, as the API shows it. */
  async record(ctx: GuildContext, action: string, details: Record<string, unknown>): Promise<void> {
    await ctx.db.em.insert(AuditEntry, {
      guildId: ctx.guildId,
      id: newId(),
      action,
      actorType: ctx.actor.type,
      actorId: ctx.actor.id,
      details,
      createdAt: this.clock.now(),
    });
  }

  /** Without what was done in a channel that the actor cannot see. */
  async list(ctx: GuildContext, slice: Slice): Promise<AuditEntry[]> {
    const hidden = (await this.hooks.run(hiddenChannelsLookup, ctx)).flat();
    const elsewhere = [
      { details: { channel_id: null } },
      { details: { channel_id: { $nin: hidden } } },
    ];
    return ctx.db.em.find(
      AuditEntry,
      { guildId: ctx.guildId, ...olderThan(slice), ...(hidden.length > 0 && { $or: elsewhere }) },
      newestFirst(slice),
    );
  }
}
