import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import type { GuildContext, Standing } from '../../../platform/index.js';
import { GuildDirectoryService, type Member } from '../../core/guilds/index.js';
import { VoltageEarningsService, voltageFeature } from '../voltage/index.js';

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
    const before = await this.scoreOf(tx, member.userId);
    await this.earnings.record(tx, [
      { guildId: tx.guildId, standing, messages: [message], reactions: [], voice: [] },
    ]);
    return (await this.scoreOf(tx, member.userId, before.cycle)).voltage - before.voltage;
  }

  /** From a cycle on, the latest unless given. Locked, so that the gateway adds nothing meanwhile. */
  private scoreOf({ db, guildId }: GuildContext, userId: string, cycle?: number) {
    return db.one(sql<{ cycle: number; voltage: number }>`
      with first as (
        select coalesce(${cycle ?? null}::integer, max(number)) as cycle
        from voltage_cycles where guild_id = ${guildId})
      select cycle, coalesce((
        select sum(voltage) from (
          select voltage from voltage_scores score
          where guild_id = ${guildId} and user_id = ${userId}
            and score.cycle in (first.cycle, first.cycle + 1)
          for update) as held), 0)::float8 as voltage
      from first`);
  }
}
