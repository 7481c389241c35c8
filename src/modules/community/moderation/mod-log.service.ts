import { Injectable } from '@nestjs/common';
import {
  type Actor,
  AuditTrailService,
  type Card,
  card,
  type GuildContext,
  inTransaction,
  MessengerService,
  SettingsService,
  userMention,
} from '../../../platform/index.js';
import { moderationFeature } from './moderation.feature.js';

export function actorName({ type, id }: Actor): string {
  if (type === 'member' && id) return userMention(id);
  return type === 'system' ? 'Automatic' : 'The API';
}

/** Writes an action to the audit trail, and to the log channel if there is one. */
@Injectable()
export class ModLogService {
  constructor(
    private readonly audit: AuditTrailService,
    private readonly settings: SettingsService,
    private readonly messenger: MessengerService,
  ) {}

  record(
    ctx: GuildContext,
    action: string,
    details: Record<string, unknown>,
    entry: Card,
    by = actorName(ctx.actor),
  ): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      await this.audit.record(tx, action, details);
      const { log_channel_id: channelId } = await this.settings.get(tx, moderationFeature);
      const fields = [...(entry.fields ?? []), { name: 'By', value: by, inline: true }];
      if (channelId)
        await this.messenger.post(tx, channelId, card({ ...entry, fields }), {
          what: 'An entry of the moderation log',
        });
    });
  }
}
