import { deletedAfter, FeatureModule, memberData, MINUTE } from '../../../platform/index.js';
import { MAX_WINDOW_MINUTES, reactionPointsFeature } from './reaction-points.feature.js';
import { ReactionPointsService, reactionsPaid } from './reaction-points.service.js';
import { ReactionCommands } from './reaction.commands.js';
import { RewardedReaction } from './rewarded-reaction.entities.js';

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
  providers: [ReactionCommands, ReactionPointsService],
})
export class ReactionPointsModule {}
