import { Injectable } from '@nestjs/common';
import { type APIGuildMember, RESTJSONErrorCodes as Code, Routes } from 'discord-api-types/v10';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  Clock,
  compareIds,
  defineJob,
  DiscordApplication,
  DiscordRest,
  type GuildContext,
  Handles,
  Hooks,
  idArray,
  inTransaction,
  isRejection,
  Outbox,
  profileOf,
  type SystemContext,
} from '../../platform/index.js';
import { memberListRead } from './activity.js';
import { Guild } from './guilds.entities.js';
import { markLeft, saveMembers } from './intake/member-store.js';

const PAGE_SIZE = 1000;

const readPage = defineJob({
  name: 'guilds.read_members',
  title: 'Reading the member list',
  payload: z.object({ after: z.string() }),
  queue: { name: 'directory', concurrency: 2 },
});

/** Reads members from Discord, since a new session tells nothing of who came or went before it. */
@Injectable()
export class MemberSync {
  constructor(
    private readonly application: DiscordApplication,
    private readonly rest: DiscordRest,
    private readonly outbox: Outbox,
    private readonly hooks: Hooks,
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

  /** Asks Discord about one member, stores the answer, and tells whether they are in the guild. */
  async refresh(ctx: GuildContext, userId: string): Promise<boolean> {
    const { guildId, db } = ctx;
    const at = this.clock.millis();
    try {
      // The answer is stored as of now, so a cached one could overwrite a newer event.
      const member = await this.rest.get<APIGuildMember>(Routes.guildMember(guildId, userId), {
        headers: { 'cache-control': 'no-cache' },
      });
      await saveMembers(db, [{ guildId, at, member: profileOf(member.user, member) }]);
      return true;
    } catch (error) {
      if (!isRejection(error, Code.UnknownMember, Code.UnknownUser)) throw error;
      await markLeft(db, [{ guildId, userId, at }]);
      return false;
    }
  }

  @Handles(readPage)
  async readPage(ctx: GuildContext, { after }: { after: string }): Promise<void> {
    const { guildId } = ctx;
    const askedAt = this.clock.now();
    const query = new URLSearchParams({ limit: String(PAGE_SIZE), after });
    const page = await this.rest
      .get<APIGuildMember[]>(Routes.guildMembers(guildId), { query })
      .catch((error: unknown) => {
        if (isRejection(error, Code.UnknownGuild, Code.MissingAccess)) return undefined;
        throw error;
      });
    // A whole list holds at least the bot, so an empty one proves nothing.
    if (!page || (page.length === 0 && after === '0')) return;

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

      if (last) return this.outbox.add(tx, readPage, { after: last });
      await tx.db.em.nativeUpdate(Guild, { guildId }, { membersSyncedAt: askedAt });
      await this.hooks.run(memberListRead, tx, [guildId]);
    });
  }
}
