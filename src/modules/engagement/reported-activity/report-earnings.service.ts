import { Injectable } from '@nestjs/common';
import type { GuildContext, Standing } from '../../../platform/index.js';
import { GuildDirectoryService, type Member } from '../../core/guilds/index.js';
import { lockedScore, VoltageEarningsService, voltageFeature } from '../voltage/index.js';

const NO_CHANNEL = '0';

/** Hands a reported event to the rules that Discord's own events go through. */
@Injectable()
export class ReportEarningsService {
  constructor(
    private readonly earnings: VoltageEarningsService,
    private readonly directory: GuildDirectoryService,
  ) {}

  award(tx: GuildContext, standing: Standing, member: Member, base: number): Promise<number> {
    const boost = member.isBoosting ? standing.settings(voltageFeature).booster_multiplier : 1;
    const voltage = Math.round(Number((base * boost).toFixed(6)));
    return this.earnings.award(tx, { userId: member.userId, voltage, source: 'reported' });
  }

  async message(
    tx: GuildContext,
    standing: Standing,
    member: Member,
    channelId: string | undefined,
    at: number,
  ): Promise<number> {
    if (channelId && !(await this.directory.channel(tx, channelId))) return 0;

    const message = {
      member: {
        ...member,
        avatar: null,
        joinedAt: null,
        timedOutUntil: null,
        tagGuildId: undefined,
      },
      messageId: '0',
      channelId: channelId ?? NO_CHANNEL,
      channelPath: channelId
        ? await this.directory.pathOf(tx, channelId)
        : standing.settings(voltageFeature).tracked_channel_ids,
      at,
      isInVoice: false,
    };
    const before = await lockedScore(tx, member.userId);
    await this.earnings.record(tx, [
      { guildId: tx.guildId, standing, messages: [message], reactions: [], voice: [] },
    ]);
    return (await lockedScore(tx, member.userId, before.cycle)).voltage - before.voltage;
  }
}
