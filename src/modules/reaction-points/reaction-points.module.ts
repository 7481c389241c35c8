import { deletedAfter, FeatureModule, memberData, MINUTE } from '../../platform/index.js';
import { MAX_WINDOW_MINUTES, reactionPointsFeature } from './reaction-points.feature.js';
import { ReactionPoints, reactionsPaid } from './reaction-points.js';
import { ReactionCommand } from './reaction.command.js';
import { RewardedReaction } from './rewarded-reaction.entity.js';

@FeatureModule(reactionPointsFeature, {
  entities: [RewardedReaction],
  data: [
    memberData(RewardedReaction, {
      keep: {
        because: 'Reactions that earned points stay for two days, so that none earns twice.',
      },
      retention: deletedAfter(2 * MAX_WINDOW_MINUTES * MINUTE, {
        what: 'Paid reactions, which by then are too old to earn points again',
        from: 'created_at',
        only: `is_paid`,
        foundBy: 'index',
      }),
    }),
  ],
  events: [reactionsPaid],
  providers: [ReactionCommand, ReactionPoints],
})
export class ReactionPointsModule {}
