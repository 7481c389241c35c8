import { FeatureModule } from '../../../platform/index.js';
import { LevelingModule } from '../leveling/index.js';
import { VoltageModule } from '../voltage/index.js';
import { PublicLeaderboardController } from './public-leaderboard.controller.js';
import { publicLeaderboardFeature } from './public-leaderboard.feature.js';
import { PublicLeaderboardService } from './public-leaderboard.service.js';

@FeatureModule(publicLeaderboardFeature, {
  imports: [LevelingModule, VoltageModule],
  controllers: [PublicLeaderboardController],
  providers: [PublicLeaderboardService],
})
export class PublicLeaderboardModule {}
