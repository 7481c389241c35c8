import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { type APIGuildMember, RESTJSONErrorCodes as Code, Routes } from 'discord-api-types/v10';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  Clock,
  compareIds,
  defineJob,
  DiscordApplicationService,
  type GuildContext,
  GuildRestClient,
  Handles,
  HooksService,
  idArray,
  inTransaction,
  isRejection,
  MEMBER_REQUESTS_CHANGED,
  OutboxService,
  profileOf,
  ScopesService,
  SECOND,
  SignalsService,
  type SystemContext,
} from '../../../platform/index.js';
import { memberListRead } from './activity.js';
import { Guild } from './guilds.entities.js';
import { markLeft, saveMembers } from './intake/member.store.js';
import { reviewSoon } from './roles/role-jobs.js';
import { WHOLE_LIST } from './member-lists/requests.entities.js';

const PAGE_SIZE = 1000;
const PAGES_FOR_A_PERSON = 5;
const PERSON_WAITS_MS = 20 * SECOND;

const position = z.object({ after: z.string(), startedAt: z.number().optional() });
type Position = z.infer<typeof position>;

const readPage = defineJob({
  name: 'guilds.read_members',
  title: 'Reading the member list',
  payload: position,
  queue: { name: 'directory', concurrency: 2, urgency: 'upkeep' },
});

/** Reads members through the REST API, where the gateway's answer cannot be waited for. */
@Injectable()
export class MemberSyncService {
  constructor(
    private readonly application: DiscordApplicationService,
    private readonly rest: GuildRestClient,
    private readonly outbox: OutboxService,
    private readonly hooks: HooksService,
    private readonly scopes: ScopesService,
    private readonly signals: SignalsService,
    private readonly clock: Clock,
  ) {}

  async request(tx: SystemContext, guildIds: readonly string[]): Promise<void> {
    if (!this.application.hasMembersIntent) return;
    await this.outbox.addMany(
      tx,
      readPage,
      guildIds.map((guildId) => ({ guildId, key: 'start', payload: { after: '0' } })),
    );
  }

  /** Whether the directory holds every member of this guild, and stays current. */
  async isComplete({ db, guildId }: GuildContext): Promise<boolean> {
    return (
      this.application.hasMembersIntent &&
      (await db.em.count(Guild, { guildId, membersSyncedAt: { $ne: null } })) > 0
    );
  }

  /** For a person who needs the whole list. False if it cannot be had within some seconds. */
  async completeNow(caller: GuildContext): Promise<boolean> {
    if (!this.application.hasMembersIntent) return false;
    if (await this.isComplete(caller)) return true;
    // Locks that the caller's transaction kept would hold up the gateway.
    const ctx = caller.db.isInTransaction
      ? this.scopes.guild(caller.guildId, caller.actor)
      : caller;
    if (await this.readShortList(ctx, PAGES_FOR_A_PERSON)) return true;

    const isRequested = await ctx.db.run(sql`
      update member_requests set is_urgent = true, needed_by = ${this.clock.now()}
      where guild_id = ${ctx.guildId} and subject = ${WHOLE_LIST}`);
    await this.signals.send(ctx.db, MEMBER_REQUESTS_CHANGED, ['']);
    const end = Date.now() + (isRequested ? PERSON_WAITS_MS : 0);
    while (!(await this.isComplete(ctx))) {
      if (Date.now() >= end) return false;
      await sleep(200);
    }
    return true;
  }

  /** Reads the whole list if it takes no more than this many calls, and tells whether it did. */
  async readShortList(ctx: GuildContext, pages: number): Promise<boolean> {
    const guild = await ctx.db.em.findOne(Guild, { guildId: ctx.guildId, isAvailable: true });
    const size = guild ? (guild.memberCount ?? 0) : Infinity;
    if (!this.application.hasMembersIntent || size >= pages * PAGE_SIZE) return false;

    let next: Position | 'complete' | 'failed' = { after: '0' };
    for (let page = 0; page < pages && typeof next === 'object'; page += 1)
      next = await this.read(ctx, next);
    return next === 'complete';
  }

  /** Asks Discord about one member, stores the answer, and tells whether they are in the guild. */
  async refresh(ctx: GuildContext, userId: string): Promise<boolean> {
    const { guildId, db } = ctx;
    const at = this.clock.millis();
    try {
      // The answer is stored as of now, so a cached one could overwrite a newer event.
      const member = await this.rest.get<APIGuildMember>(ctx, Routes.guildMember(guildId, userId), {
        headers: { 'cache-control': 'no-cache' },
      });
      const seen = { guildId, at, member: profileOf(member.user, member) };
      await reviewSoon(this.outbox, ctx, await saveMembers(db, [seen]));
      return true;
    } catch (error) {
      if (!isRejection(error, Code.UnknownMember, Code.UnknownUser)) throw error;
      await markLeft(db, [{ guildId, userId, at }]);
      return false;
    }
  }

  @Handles(readPage)
  async readPage(ctx: GuildContext, from: Position): Promise<void> {
    if (!this.application.hasMembersIntent) return;
    const next = await this.read(ctx, from);
    if (typeof next === 'object') await this.outbox.add(ctx, readPage, next);
  }

  private async read(ctx: GuildContext, from: Position): Promise<Position | 'complete' | 'failed'> {
    const { guildId } = ctx;
    const askedAt = this.clock.now();
    const { after, startedAt = after === '0' ? askedAt.getTime() : 0 } = from;
    const query = new URLSearchParams({ limit: String(PAGE_SIZE), after });
    const page = await this.rest
      .get<APIGuildMember[]>(ctx, Routes.guildMembers(guildId), {
        query,
        headers: { 'cache-control': 'no-cache' },
      })
      .catch((error: unknown) => {
        if (isRejection(error, Code.UnknownGuild, Code.MissingAccess)) return undefined;
        throw error;
      });
    // A whole list holds at least the bot, so an empty one proves nothing.
    if (!page || (page.length === 0 && after === '0')) return 'failed';

    const userIds = page.map(({ user }) => user.id).sort(compareIds);
    const last = page.length === PAGE_SIZE ? userIds.at(-1) : undefined;
    await inTransaction(ctx, async (tx) => {
      await saveMembers(
        tx.db,
        page.map((member) => ({
          guildId,
          at: askedAt.getTime(),
          member: profileOf(member.user, member),
        })),
      );
      await tx.db.run(sql`
        update members set left_at = ${askedAt}, updated_at = ${askedAt}, role_ids = '{}'
        where guild_id = ${guildId} and user_id > ${after} ${last ? sql`and user_id <= ${last}` : sql``}
          and user_id <> all (${idArray(userIds)}) and left_at is null and updated_at < ${askedAt}`);
    });
    if (last) return { after: last, startedAt };
    const isComplete = await inTransaction(ctx, (tx) => this.markComplete(tx, new Date(startedAt)));
    return isComplete ? 'complete' : 'failed';
  }

  /** False if a new session or an outage has come since the reading began. */
  private async markComplete(tx: GuildContext, startedAt: Date): Promise<boolean> {
    const { db, guildId } = tx;
    const request = sql`member_requests where guild_id = ${guildId} and subject = ${WHOLE_LIST}`;
    // Waits for a batch that is outdating the list, whose request the next statement then sees.
    await db.run(sql`select from guilds where guild_id = ${guildId} for no key update`);
    const marked = await db.run(sql`
      update guilds set members_synced_at = ${this.clock.now()}
      where guild_id = ${guildId} and is_available
        and not exists (select from ${request} and created_at > ${startedAt})`);
    if (marked === 0) return false;
    await db.run(sql`delete from ${request}`);
    await this.hooks.run(memberListRead, tx, [guildId]);
    return true;
  }
}
