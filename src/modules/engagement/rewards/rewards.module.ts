import { FeatureModule, memberData, stays, WRITTEN_BY_OTHERS } from '../../../platform/index.js';
import { VoltageBansModule } from '../../core/voltage-bans/index.js';
import { VoltageModule } from '../voltage/index.js';
import { Burst } from './burst.entities.js';
import { GiftCommands } from './discord/gift.commands.js';
import { RewardsCommands } from './discord/rewards.commands.js';
import { DistributionService } from './distribution.service.js';
import { SpotAndBurstRewardsService } from './spot-and-burst-rewards.service.js';
import { GiftsController } from './http/gifts.controller.js';
import { RewardsController } from './http/rewards.controller.js';
import { LiveStandingsService } from './live-standings.service.js';
import { PausedRolesService } from './paused-roles.service.js';
import { rewardsFeature } from './rewards.feature.js';
import { RewardRolesService } from './reward-roles.service.js';

@FeatureModule(rewardsFeature, {
  imports: [VoltageBansModule, VoltageModule],
  entities: [Burst],
  data: [
    memberData(Burst, {
      mentions: { in: ['reason'], because: WRITTEN_BY_OTHERS },
      by: 'created_by',
      blank: { created_by: null },
      retention: stays(
        'One row for each such posting in the ledger, by which it is listed and reversed.',
      ),
    }),
  ],
  controllers: [RewardsController, GiftsController],
  providers: [
    DistributionService,
    SpotAndBurstRewardsService,
    GiftCommands,
    LiveStandingsService,
    PausedRolesService,
    RewardRolesService,
    RewardsCommands,
  ],
})
export class RewardsModule {}
