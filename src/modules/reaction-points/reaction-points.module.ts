import { FeatureModule, memberData } from '../../platform/index.js';
import { reactionPointsFeature } from './reaction-points.feature.js';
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
    }),
  ],
  events: [reactionsPaid],
  providers: [ReactionCommand, ReactionPoints],
})
export class ReactionPointsModule {}
