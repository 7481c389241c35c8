import { Injectable } from '@nestjs/common';
import { type GuildContext, SecretBoxService } from '../../../platform/index.js';
import { type Candidates, MemberChecksService } from '../../core/guilds/index.js';
import { drawOrder } from './draw.js';
import { type Entrant, entrantsOf } from './entrants.js';
import type { Raffle } from './raffles.entities.js';

/** How many entrants are checked beyond the winners, to stand in for any who have left. */
const STAND_INS = 200;
const CONFIRMING_ROUNDS = 10;

/** Brings the directory up to date about a raffle's likely winners, before its draw. */
@Injectable()
export class EntrantChecksService {
  constructor(
    private readonly checks: MemberChecksService,
    private readonly box: SecretBoxService,
  ) {}

  /**
   * Asks Discord about each member whom the draw would reach. An answer can take a role away or
   * give one, and so change who is reached.
   */
  async confirm(ctx: GuildContext, raffle: Raffle): Promise<void> {
    if (raffle.status !== 'active') return;
    const seed = this.box.open(raffle.sealedSeed);
    const asked = new Set<string>();
    let entrants = await entrantsOf(ctx, raffle);

    for (let round = 0; round < CONFIRMING_ROUNDS; round += 1) {
      const { userIds, needed } = toConfirm(drawOrder(seed, entrants), raffle.winnerCount, asked);
      if (needed === 0 || asked.size >= STAND_INS) return;
      if (!(await this.checks.askAboutEach(ctx, { userIds, needed }))) return;
      entrants = await entrantsOf(ctx, raffle);
      const present = new Set(
        entrants.filter(({ takesPart }) => takesPart).map(({ userId }) => userId),
      );
      for (const userId of userIds.filter((one) => present.has(one)).slice(0, needed))
        asked.add(userId);
    }
  }
}

/** Those up to the last winner who have not been asked about, and then their stand-ins. */
function toConfirm(
  order: Iterable<Entrant>,
  winnerCount: number,
  asked: ReadonlySet<string>,
): Candidates {
  const userIds: string[] = [];
  let [winners, needed] = [0, 0];
  for (const { userId, takesPart, mayWin } of order) {
    if (!userId || !takesPart) continue;
    if (!asked.has(userId)) userIds.push(userId);
    if (winners < winnerCount) needed = userIds.length;
    if (mayWin) winners += 1;
    const isAllConfirmed = winners >= winnerCount && needed === 0;
    if (isAllConfirmed || userIds.length === winnerCount + STAND_INS) break;
  }
  return { userIds, needed };
}
