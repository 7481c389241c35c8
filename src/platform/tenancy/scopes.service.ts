import { MikroORM } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { type Database, Db } from '../database/db.js';
import { newId } from '../values/ids.js';
import { type Actor, type GuildContext, SYSTEM, type SystemContext } from './context.js';

/** The only way to the database: bound to one guild, or in the system scope. */
@Injectable()
export class ScopesService {
  private readonly database: Database;

  constructor(orm: MikroORM) {
    this.database = { root: orm.em, pool: orm.em.getConnection().getNativeClient() };
  }

  guild(guildId: string, actor: Actor = SYSTEM, cause = `work:${newId()}`): GuildContext {
    return { guildId, actor, cause, db: new Db(this.database, guildId) };
  }

  system(actor: Actor = SYSTEM, cause = `work:${newId()}`): SystemContext {
    return { scope: 'system', actor, cause, db: new Db(this.database) };
  }

  /** The system scope for a tenant that is no guild, held to one tenant's share of the pool. */
  account(accountId: string, actor: Actor = SYSTEM, cause = `work:${newId()}`): SystemContext {
    const db = new Db(this.database, undefined, undefined, `account:${accountId}`);
    return { scope: 'system', actor, cause, db };
  }

  async poolUse(): Promise<{ busy: number; idle: number; waiting: number; limit: number }> {
    const {
      totalCount,
      idleCount: idle,
      waitingCount: waiting,
      options,
    } = await this.database.pool;
    return { busy: totalCount - idle, idle, waiting, limit: options.max };
  }
}
