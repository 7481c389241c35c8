import type { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  type CsvCell,
  GUILD_LIMITS,
  type GuildContext,
  SettingsService,
  toCsv,
  toDecimal,
} from '../../../platform/index.js';
import { WALLETS } from '../../core/ledger/index.js';
import { MEMBERS } from '../../core/guilds/index.js';
import { curveOf, levelingFeature, MEMBER_XP } from '../leveling/index.js';
import type { ImportKind } from './reading/rows.js';

/** Few enough that writing them does not hold up the process. */
const ROWS_AT_ONCE = 1000;

const HEADERS = {
  xp: ['user_id', 'username', 'text_xp', 'voice_xp', 'total_xp', 'level'],
  points: ['user_id', 'username', 'balance'],
};

interface Holding {
  readonly userId: string;
  readonly username: string | null;
  readonly amount: string;
  readonly voiceXp: string;
}

/** Everyone's XP or balance as a CSV file that imports back exactly. */
@Injectable()
export class ScoreExportsService {
  constructor(private readonly settings: SettingsService) {}

  download(ctx: GuildContext, kind: ImportKind): Readable {
    return GUILD_LIMITS.exports.stream(ctx.guildId, this.csv(ctx, kind));
  }

  async *csv(ctx: GuildContext, kind: ImportKind): AsyncGenerator<Buffer> {
    const curve = curveOf(await this.settings.get(ctx, levelingFeature));
    const cellsOf = ({ userId, username, amount, voiceXp }: Holding): CsvCell[] =>
      kind === 'xp'
        ? [
            userId,
            username,
            Number(amount) - Number(voiceXp),
            voiceXp,
            amount,
            curve.levelAt(Number(amount)),
          ]
        : [userId, username, toDecimal(BigInt(amount))];

    const header = toCsv(HEADERS[kind], []);
    yield header;
    for (let after: string | undefined = '0'; after;) {
      const page = await this.page(ctx, kind, after);
      yield toCsv(HEADERS[kind], page.map(cellsOf)).subarray(header.length);
      after = page.length === ROWS_AT_ONCE ? page.at(-1)?.userId : undefined;
    }
  }

  private page({ db, guildId }: GuildContext, kind: ImportKind, after: string): Promise<Holding[]> {
    const holdings =
      kind === 'xp'
        ? sql`select guild_id, user_id, text_xp + voice_xp as amount, voice_xp from ${MEMBER_XP} xp`
        : sql`select guild_id, user_id, balance as amount, 0 as voice_xp from ${WALLETS} wallets`;
    return db.rows(sql<Holding>`
      select user_id, amount, voice_xp,
        (select username from ${MEMBERS} members where (guild_id, user_id) = (holding.guild_id, holding.user_id))
      from (${holdings}) as holding
      where guild_id = ${guildId} and user_id > ${after} and amount <> 0
      order by user_id limit ${ROWS_AT_ONCE}`);
  }
}
