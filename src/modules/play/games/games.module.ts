import { sql } from 'kysely';
import { DAY, deletedAfter, FeatureModule, memberData, stays } from '../../../platform/index.js';
import { VoltageModule } from '../../engagement/voltage/index.js';
import { MatchCommands } from './discord/match.commands.js';
import { GameStatsCommands } from './discord/game-stats.commands.js';
import { GamePrize, GameRecord, Match } from './games.entities.js';
import { gamesFeature } from './games.feature.js';
import { matchCancelled, matchFinished, matchStarted } from './http/games.schemas.js';
import { MatchesController } from './http/matches.controller.js';
import { RecordsController } from './http/records.controller.js';
import { MatchStore } from './match.store.js';
import { MatchesService } from './matches.service.js';
import { GameRecordsService } from './game-records.service.js';
import { MatchResultsService } from './match-results.service.js';

@FeatureModule(gamesFeature, {
  imports: [VoltageModule],
  entities: [Match, GameRecord, GamePrize],
  data: [
    // An export of the state would give away a fighter's hidden move.
    memberData(Match, {
      by: (userId) => sql`${userId} in (challenger_id, opponent_id)`,
      secret: ['state'],
      retention: deletedAfter(90 * DAY, {
        what: 'Matches, from their end',
        from: 'closed_at',
        foundBy: 'index',
      }),
    }),
    memberData(GameRecord, { retention: stays('One row for each member and game.') }),
    memberData(GamePrize, {
      by: (userId) => sql`${userId} in (user_id, loser_id)`,
      aboutOthers: ['user_id', 'loser_id'],
      keep: {
        because: 'The prizes of your games stay for a day, since they count towards its limit.',
      },
      retention: deletedAfter(DAY, {
        what: "Prizes, which count towards a day's limit",
        from: 'created_at',
        foundBy: 'index',
      }),
    }),
  ],
  events: [matchStarted, matchFinished, matchCancelled],
  controllers: [MatchesController, RecordsController],
  providers: [
    MatchCommands,
    MatchesService,
    MatchStore,
    GameRecordsService,
    MatchResultsService,
    GameStatsCommands,
  ],
})
export class GamesModule {}
