import { sql } from 'kysely';
import {
  blankedAfter,
  DAY,
  deletedAfter,
  FeatureModule,
  memberData,
  ONE_PER_MEMBER,
} from '../../../platform/index.js';
import { VoltageBansModule } from '../../core/voltage-bans/index.js';
import { ResetsModule } from '../resets/index.js';
import { DuelCommands } from './discord/duel.commands.js';
import { DuelRefundsService } from './duel-refunds.service.js';
import { DuelsController } from './http/duels.controller.js';
import { Duel, DuelStreak } from './duels.entities.js';
import { duelsFeature } from './duels.feature.js';
import { duelCancelled, duelFinished, duelOpened } from './http/duels.schemas.js';
import { DuelsService } from './duels.service.js';
import { StreaksService } from './streaks.service.js';

@FeatureModule(duelsFeature, {
  imports: [VoltageBansModule, ResetsModule],
  entities: [Duel, DuelStreak],
  data: [
    memberData(Duel, {
      by: (userId) => sql`${userId} in (challenger_id, opponent_id)`,
      retention: deletedAfter(90 * DAY, {
        what: 'Duels, from their end',
        from: 'closed_at',
        foundBy: 'index',
      }),
    }),
    memberData(DuelStreak, {
      aboutOthers: ['recent_wins'],
      mentions: {
        in: ['recent_wins'],
        because:
          "A duel that you lost stays in the winner's streak, until that ends or rests for 90 days.",
      },
      retention: [
        blankedAfter(
          90 * DAY,
          { recent_wins: null },
          {
            what: 'The wins that count towards a streak bonus, from the latest',
            from: 'last_won_at',
          },
        ),
        ONE_PER_MEMBER,
      ],
    }),
  ],
  events: [duelOpened, duelFinished, duelCancelled],
  controllers: [DuelsController],
  providers: [DuelCommands, DuelRefundsService, DuelsService, StreaksService],
})
export class DuelsModule {}
