import { DAY, deletedAfter, FeatureModule, memberData } from '../../../platform/index.js';
import { TimeoutVotesService } from './timeout-votes.service.js';
import { TimeoutsService } from './timeouts.service.js';
import { TimeoutVotesCommands } from './discord/timeout-votes.commands.js';
import { TimeoutVote } from './timeout-votes.entities.js';
import { voteClosed, votePassed } from './http/timeout-votes.schemas.js';
import { timeoutVotesFeature } from './timeout-votes.feature.js';
import { TimeoutVotesController } from './http/timeout-votes.controller.js';
import { graceAfterTimeout } from './timeout-vote-limits.js';

@FeatureModule(timeoutVotesFeature, {
  entities: [TimeoutVote],
  data: [
    memberData(TimeoutVote, {
      limits: [graceAfterTimeout],
      mentions: {
        in: ['voter_ids'],
        because: 'That you voted on a timeout stays until that vote ends.',
      },
      aboutOthers: ['voter_ids'],
      keep: { because: 'A timeout, or its vote, is still running.', where: 'closed_at is null' },
      retention: deletedAfter(30 * DAY, {
        what: 'Timeout votes, from their end',
        from: 'closed_at',
        foundBy: 'index',
      }),
    }),
  ],
  events: [votePassed, voteClosed],
  controllers: [TimeoutVotesController],
  providers: [TimeoutVotesService, TimeoutsService, TimeoutVotesCommands],
})
export class TimeoutVotesModule {}
