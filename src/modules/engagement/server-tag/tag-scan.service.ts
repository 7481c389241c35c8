import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  attempt,
  defineJob,
  defineRefusal,
  Every,
  type GuildContext,
  Handles,
  HOUR,
  inTransaction,
  isRefusal,
  MessengerService,
  MINUTE,
  On,
  OutboxService,
  QUEUES,
  SettingsService,
  type SettingsChange,
  settingsChanged,
  StandingsService,
  type SystemContext,
} from '../../../platform/index.js';
import { ACTIVE_BANS, alreadyBanned, VoltageBansService } from '../../core/voltage-bans/index.js';
import {
  GuildDirectoryService,
  GUILDS,
  MemberChecksService,
  MEMBERS,
  MemberSyncService,
  ROLE_GRANTS,
} from '../../core/guilds/index.js';
import { HIGH_VOLTAGE_ROLE, rewardsFeature } from '../rewards/index.js';
import { earningConditions, VoltageService, VoltageCardsService } from '../voltage/index.js';
import { serverTagFeature } from './server-tag.feature.js';
import { banNotice, type ScanResult } from './discord/server-tag.views.js';

export const scanUnavailable = defineRefusal(
  'tag_scan_unavailable',
  'conflict',
  'The tag scan does not apply here',
);

const SCAN_EVERY_MS = 15 * MINUTE;
const SWITCHED_OFF = 'The server tag is no longer required';

const scanGuild = defineJob({
  name: 'enforcement.scan',
  title: 'Scanning server tags',
  payload: z.object({}),
  queue: QUEUES.upkeep,
});

interface Subject {
  readonly userId: string;
  readonly wearsTag: boolean | null;
  /** Null if they are under no ban. */
  readonly hasAutomaticBan: boolean | null;
}

/** Checks the High Voltage role's holders, and everyone under an automatic ban, for the server's tag. */
@Injectable()
export class TagScanService {
  constructor(
    private readonly bans: VoltageBansService,
    private readonly directory: GuildDirectoryService,
    private readonly memberSync: MemberSyncService,
    private readonly checks: MemberChecksService,
    private readonly voltage: VoltageService,
    private readonly cards: VoltageCardsService,
    private readonly messenger: MessengerService,
    private readonly standings: StandingsService,
    private readonly settings: SettingsService,
    private readonly outbox: OutboxService,
  ) {}

  async scan(ctx: GuildContext): Promise<ScanResult> {
    const rule = await this.ruleOf(ctx);
    if ('whyNot' in rule) throw scanUnavailable(rule.whyNot);
    if (!(await this.memberSync.isComplete(ctx))) {
      for (const { userId } of await this.subjects(ctx, rule.roleId))
        await this.memberSync.refresh(ctx, userId);
    }

    return this.judge(ctx, rule.roleId);
  }

  private async judge(ctx: GuildContext, roleId: string): Promise<ScanResult> {
    const subjects = await this.subjects(ctx, roleId);
    const banned: string[] = [];
    for (const { userId, wearsTag, hasAutomaticBan } of subjects) {
      // A tag that Discord has not told of is unknown, and bans no one.
      if (wearsTag === false && hasAutomaticBan === null && (await this.ban(ctx, userId)))
        banned.push(userId);
    }
    const wearers = subjects.filter(({ wearsTag }) => wearsTag).map(({ userId }) => userId);
    const lifted = (await this.bans.liftAutomatic(ctx, 'Wears the server tag', wearers)).map(
      ({ userId }) => userId,
    );
    return { checked: subjects.length, compliant: wearers.length - lifted.length, banned, lifted };
  }

  /** Returns how many automatic bans switching it off has lifted. */
  setEnabled(ctx: GuildContext, isOn: boolean): Promise<number> {
    return inTransaction(ctx, async (tx) => {
      const lifted = isOn ? [] : await this.bans.liftAutomatic(tx, SWITCHED_OFF);
      await this.settings.update(tx, serverTagFeature, { tag_scan: isOn });
      return lifted.length;
    });
  }

  @On(settingsChanged)
  async liftWhenOff(tx: GuildContext, { feature }: SettingsChange): Promise<void> {
    if (feature !== serverTagFeature && feature !== rewardsFeature) return;
    if ('whyNot' in (await this.ruleOf(tx))) await this.bans.liftAutomatic(tx, SWITCHED_OFF);
  }

  @On(earningConditions)
  async condition(ctx: GuildContext): Promise<string | undefined> {
    return 'whyNot' in (await this.ruleOf(ctx))
      ? undefined
      : "🏷️ Wear this server's tag to stay on the board";
  }

  @Every(SCAN_EVERY_MS, 'enforcement.sweep')
  async sweep(ctx: SystemContext): Promise<void> {
    const guilds = await ctx.db.rows(sql<{ guildId: string }>`
      select guild_id from ${GUILDS} guilds where has_server_tag and left_at is null
      union select guild_id from ${ACTIVE_BANS} bans where is_automatic`);
    await this.outbox.addMany(
      ctx,
      scanGuild,
      guilds.map(({ guildId }) => ({ guildId, payload: {}, key: 'scan' })),
    );
  }

  /** Where the rule has stopped applying, as when a server loses its tag, nobody stays banned by it. */
  @Handles(scanGuild)
  async scanOnTime(ctx: GuildContext): Promise<void> {
    const rule = await this.ruleOf(ctx);
    if ('whyNot' in rule) await this.bans.liftAutomatic(ctx, SWITCHED_OFF);
    else if (await this.areTagsKnown(ctx, rule.roleId)) await this.judge(ctx, rule.roleId);
  }

  private async areTagsKnown(ctx: GuildContext, roleId: string): Promise<boolean> {
    if (await this.memberSync.isComplete(ctx)) return true;
    const userIds = (await this.subjects(ctx, roleId)).map(({ userId }) => userId);
    const outcome = await this.checks.confirm(ctx, {
      userIds,
      needed: userIds.length,
      subject: 'tags',
      job: scanGuild,
      payload: {},
      waitMs: SCAN_EVERY_MS - MINUTE,
    });
    return outcome === 'confirmed';
  }

  private async ruleOf(ctx: GuildContext): Promise<{ roleId: string } | { whyNot: string }> {
    const standing = await this.standings.of(ctx);
    const roleId = standing.settings(rewardsFeature).high_voltage_role_id;
    if (!standing.settings(serverTagFeature).tag_scan)
      return { whyNot: 'The tag scan is off. /rewards tagscan switches it on.' };
    if (!standing.runs(rewardsFeature))
      return { whyNot: 'Rewards are not running in this server.' };
    if (!roleId) return { whyNot: 'Pick a High Voltage role first, under Rewards in /settings.' };
    return (await this.directory.guild(ctx)).hasServerTag
      ? { roleId }
      : { whyNot: 'This server has no server tag.' };
  }

  private subjects({ db, guildId }: GuildContext, roleId: string): Promise<Subject[]> {
    return db.rows(sql<Subject>`
      select members.user_id, wears_tag, ban.is_automatic as has_automatic_ban
      from ${MEMBERS} members
      left join ${ACTIVE_BANS} ban
        on (ban.guild_id, ban.user_id) = (members.guild_id, members.user_id)
      where members.guild_id = ${guildId} and left_at is null and not is_bot
        and (${roleId} = any (role_ids) or ban.is_automatic or members.user_id in (
          select user_id from ${ROLE_GRANTS} grants where guild_id = ${guildId} and source = ${HIGH_VOLTAGE_ROLE}))
      order by members.user_id`);
  }

  /** False if a ban got there first. */
  private async ban(ctx: GuildContext, userId: string): Promise<boolean> {
    try {
      await attempt(ctx, async (tx) => {
        await this.bans.place(tx, userId, 'Does not wear the server tag', true);
        const channelId = await this.voltage.lastChannelOf(tx, userId);
        if (channelId)
          await this.messenger.post(tx, channelId, banNotice(userId, await this.cards.how(tx)), {
            what: 'A notice about the server tag',
            lapsesAfterMs: HOUR,
          });
      });
      return true;
    } catch (error) {
      if (isRefusal(error, alreadyBanned)) return false;
      throw error;
    }
  }
}
