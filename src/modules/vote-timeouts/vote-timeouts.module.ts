import { DAY, deletedAfter, FeatureModule, memberData } from '../../platform/index.js';
import { Ballots } from './ballots.js';
import { Timeouts } from './timeouts.js';
import { VoteCommands } from './vote.commands.js';
import { TimeoutVote } from './vote.entity.js';
import { voteClosed, votePassed } from './vote.schema.js';
import { voteTimeoutsFeature } from './vote-timeouts.feature.js';
import { VotesController } from './votes.controller.js';
import { graceAfterTimeout } from './vote-timeouts.limits.js';

@FeatureModule(voteTimeoutsFeature, {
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
  controllers: [VotesController],
  providers: [Ballots, Timeouts, VoteCommands],
})
export class VoteTimeoutsModule {}
