import { Injectable } from '@nestjs/common';
import {
  Clock,
  compareIds,
  DAY,
  type GuildContext,
  inTransaction,
  invalidRequest,
  MINUTE,
  moduleDisabled,
  type Standing,
  StandingsService,
} from '../../../platform/index.js';
import { VoltageBansService } from '../../core/voltage-bans/index.js';
import { GuildDirectoryService, MemberSyncService, RankService } from '../../core/guilds/index.js';
import { voltageFeature } from '../voltage/index.js';
import { ActivityReceipt } from './reported-activity.entities.js';
import type { Report, Result } from './http/reported-activity.schemas.js';
import { ReportEarningsService } from './report-earnings.service.js';

const OLDEST_MS = 7 * DAY;
const CLOCK_SKEW_MS = 5 * MINUTE;

interface Timed {
  readonly report: Report;
  readonly index: number;
  readonly at: number;
}

/** Takes activity that happened outside Discord. */
@Injectable()
export class ReportedActivityService {
  constructor(
    private readonly earnings: ReportEarningsService,
    private readonly directory: GuildDirectoryService,
    private readonly memberSync: MemberSyncService,
    private readonly bans: VoltageBansService,
    private readonly standings: StandingsService,
    private readonly clock: Clock,
    private readonly rank: RankService,
  ) {}

  /** Stores all of the reports or none, and answers each in its order. */
  async report(ctx: GuildContext, reports: readonly Report[]): Promise<Result[]> {
    const now = this.clock.millis();
    const timed = reports.map((report, index) => ({ report, index, at: timeOf(report, now) }));
    timed.sort((a, b) => compareIds(a.report.user_id, b.report.user_id) || a.at - b.at);

    const standing = await this.standings.of(ctx);
    if (!standing.runs(voltageFeature)) {
      throw moduleDisabled('Voltage is not running in this server, so nothing can be earned.');
    }
    const prizes = await this.rank.earnedBy(ctx, 'voltage');
    await this.rank.assertGainsNoPower(ctx, prizes, 'Voltage wins roles here.');
    await this.learnOfStrangers(ctx, standing, reports);

    return inTransaction(ctx, async (tx) => {
      await tx.db.lock(`activity:${tx.guildId}`);
      const results: Result[] = [];
      for (const item of timed) results[item.index] = await this.takeOnce(tx, standing, item);
      return results;
    });
  }

  private async takeOnce(tx: GuildContext, standing: Standing, item: Timed): Promise<Result> {
    const { source, event_id, user_id } = item.report;
    const key = { guildId: tx.guildId, source, eventId: event_id };
    const earlier = await tx.db.em.findOne(ActivityReceipt, key);
    const { outcome, voltage } = earlier ?? (await this.judge(tx, standing, item));
    if (!earlier) {
      const userId = outcome === 'opted_out' ? null : user_id;
      const createdAt = this.clock.now();
      await tx.db.em.insert(ActivityReceipt, { ...key, userId, outcome, voltage, createdAt });
    }
    return { source, event_id, outcome, voltage, duplicate: earlier !== null };
  }

  private async judge(
    tx: GuildContext,
    standing: Standing,
    { report, at }: Timed,
  ): Promise<Pick<Result, 'outcome' | 'voltage'>> {
    if (standing.untracked.has(report.user_id)) return { outcome: 'opted_out', voltage: 0 };
    const member = await this.directory.member(tx, report.user_id);
    if (!member || member.leftAt || member.isBot) return { outcome: 'not_a_member', voltage: 0 };
    if (await this.bans.active(tx, member.userId)) return { outcome: 'banned', voltage: 0 };

    const voltage =
      report.type === 'award'
        ? await this.earnings.award(tx, standing, member, report.voltage)
        : await this.earnings.message(tx, standing, member, report.channel_id, at);
    return { outcome: voltage > 0 ? 'earned' : 'ruled_out', voltage };
  }

  /** Where the directory may not know everyone, Discord is asked, before anything is locked. */
  private async learnOfStrangers(
    ctx: GuildContext,
    standing: Standing,
    reports: readonly Report[],
  ): Promise<void> {
    const userIds = new Set(reports.map(({ user_id }) => user_id)).difference(standing.untracked);
    const strangers = userIds.difference(await this.directory.members(ctx, [...userIds]));
    if (strangers.size === 0 || (await this.memberSync.isComplete(ctx))) return;
    for (const userId of strangers) await this.memberSync.refresh(ctx, userId);
  }
}

function timeOf(report: Report, now: number): number {
  if (report.type !== 'message' || !report.occurred_at) return now;
  const at = Date.parse(report.occurred_at);
  if (at < now - OLDEST_MS || at > now + CLOCK_SKEW_MS) {
    throw invalidRequest(`occurred_at: must be within the last 7 days, in "${report.event_id}"`);
  }
  return Math.min(at, now);
}
