import { FeatureModule } from '../../platform/index.js';
import { VoltageModule } from '../voltage/index.js';
import { RewardsCommands } from './discord/rewards.commands.js';
import { Distribution } from './distribution.js';
import { RewardsController } from './http/rewards.controller.js';
import { rewardsFeature } from './rewards.feature.js';

@FeatureModule(rewardsFeature, {
  imports: [VoltageModule],
  controllers: [RewardsController],
  providers: [Distribution, RewardsCommands],
})
export class RewardsModule {}
