import { MikroORM } from '@mikro-orm/postgresql';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Db } from '../database/db.js';
import { TENANT_ROLE, TENANT_VARIABLE } from '../database/tables.js';
import { newId } from '../values/ids.js';
import { type Actor, type GuildContext, SYSTEM, type SystemContext } from './context.js';

/** The only way to the database: bound to one guild, or in the system scope. */
@Injectable()
export class Scopes implements OnApplicationShutdown {
  constructor(private readonly orm: MikroORM) {}

  guild(guildId: string, actor: Actor = SYSTEM, cause = `work:${newId()}`): GuildContext {
    const session = { role: TENANT_ROLE, variables: { [TENANT_VARIABLE]: guildId } };
    return { guildId, actor, cause, db: new Db(this.orm.em.fork({ session })) };
  }

  system(actor: Actor = SYSTEM, cause = `work:${newId()}`): SystemContext {
    return { scope: 'system', actor, cause, db: new Db(this.orm.em.fork()) };
  }

  async onApplicationShutdown(): Promise<void> {
    await this.orm.close();
  }
}
