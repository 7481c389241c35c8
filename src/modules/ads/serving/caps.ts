import { sql } from 'kysely';
import { DAY, type Db, MINUTE, rowsOf } from '../../../platform/index.js';
import { dayOf } from '../days.js';
import { secondsUntil } from './key-meter.js';
import type { Denial } from './outcomes.js';

const USER_DAILY_CAP = 10;
const GUILD_MINUTE_CAP = 100;

interface Visitor {
  readonly publisherId: string;
  readonly userId: string;
  readonly sourceGuildId: string;
}

interface UserUse {
  lastAt: number | null;
  today: number;
}

interface GuildUse {
  firstAt: number | null;
  lastMinute: number;
}

/** How many ads each user and guild of a group has been handed, under each key. */
export class Caps {
  private readonly users = new Map<string, UserUse>();
  private readonly guilds = new Map<string, GuildUse>();

  private constructor(private readonly now: number) {}

  /** The publishers' rows must be locked. */
  static async load(db: Db, visitors: readonly Visitor[], now: number): Promise<Caps> {
    const midnight = new Date(dayOf(now) * DAY);
    const minuteAgo = new Date(now - MINUTE);
    const visitor = rowsOf('visitor', visitors, {
      publisher_id: ['bigint', ({ publisherId }) => publisherId],
      user_id: ['bigint', ({ userId }) => userId],
      source_guild_id: ['bigint', ({ sourceGuildId }) => sourceGuildId],
    });
    const rows = await db.rows(sql<Visitor & UserUse & GuildUse>`
      select * from ${visitor},
        lateral (
          select millis_of(max(served_at)) as last_at,
            (count(*) filter (where served_at >= ${midnight}))::integer as today
          from ad_views
          where user_id = visitor.user_id and publisher_id = visitor.publisher_id
            and served_at >= ${midnight < minuteAgo ? midnight : minuteAgo}
        ) as by_user,
        lateral (
          select millis_of(min(served_at)) as first_at, count(*)::integer as last_minute
          from ad_views
          where publisher_id = visitor.publisher_id and source_guild_id = visitor.source_guild_id
            and served_at > ${minuteAgo}
        ) as by_guild`);

    const caps = new Caps(now);
    for (const row of rows) {
      caps.users.set(`${row.publisherId} ${row.userId}`, row);
      caps.guilds.set(`${row.publisherId} ${row.sourceGuildId}`, row);
    }
    return caps;
  }

  denialFor(visitor: Visitor): Denial | undefined {
    const { user, guild } = this.useBy(visitor);
    const wait = (since: number | null) => secondsUntil((since ?? this.now) + MINUTE, this.now);

    if (user.lastAt !== null && user.lastAt > this.now - MINUTE) {
      return { denied: 'user_minute_cap', retryAfterSeconds: wait(user.lastAt) };
    }
    if (user.today >= USER_DAILY_CAP) return { denied: 'user_daily_cap' };
    if (guild.lastMinute >= GUILD_MINUTE_CAP) {
      return { denied: 'guild_minute_cap', retryAfterSeconds: wait(guild.firstAt) };
    }
    return undefined;
  }

  count(visitor: Visitor): void {
    const { user, guild } = this.useBy(visitor);
    user.lastAt = this.now;
    user.today += 1;
    guild.lastMinute += 1;
  }

  private useBy({ publisherId, userId, sourceGuildId }: Visitor) {
    const user = this.users.get(`${publisherId} ${userId}`);
    const guild = this.guilds.get(`${publisherId} ${sourceGuildId}`);
    if (!user || !guild) throw new Error('The caps of this visitor were not loaded.');
    return { user, guild };
  }
}
