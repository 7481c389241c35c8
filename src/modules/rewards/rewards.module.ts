import { FeatureModule, memberData, stays, WRITTEN_BY_OTHERS } from '../../platform/index.js';
import { BansModule } from '../bans/index.js';
import { VoltageModule } from '../voltage/index.js';
import { Burst } from './burst.entity.js';
import { GiftCommands } from './discord/gift.commands.js';
import { RewardsCommands } from './discord/rewards.commands.js';
import { Distribution } from './distribution.js';
import { Gifts } from './gifts.js';
import { GiftsController } from './http/gifts.controller.js';
import { RewardsController } from './http/rewards.controller.js';
import { LiveStandings } from './live-standings.js';
import { PausedRoles } from './paused-roles.service.js';
import { rewardsFeature } from './rewards.feature.js';
import { RewardRolesService } from './reward-roles.service.js';

@FeatureModule(rewardsFeature, {
  imports: [BansModule, VoltageModule],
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
    Distribution,
    Gifts,
    GiftCommands,
    LiveStandings,
    PausedRoles,
    RewardRolesService,
    RewardsCommands,
  ],
})
export class RewardsModule {}
