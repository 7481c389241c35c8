import {
  FeatureModule,
  guildData,
  memberData,
  ONE_PER_GUILD,
  ONE_PER_MEMBER,
  stays,
} from '../../../platform/index.js';
import { RankCardsService } from './card/rank-cards.service.js';
import { LevelCommands } from './discord/level.commands.js';
import { XpCommands } from './discord/xp.commands.js';
import { XpRuleCommands } from './discord/xp-rule.commands.js';
import { MessagePointsService } from './earning/message-points.service.js';
import { XpEarningsService } from './earning/xp-earnings.service.js';
import { LevelsController } from './http/levels.controller.js';
import {
  XpLadder,
  XpLadderMove,
  XpLadderPlace,
  XpLadderRung,
} from './rank-index/rank-index.entities.js';
import { RankIndexService } from './rank-index/rank-index.service.js';
import { LevelRolesService } from './level-roles.service.js';
import { LevelUpMessagesService } from './level-up-messages.service.js';
import { LevelSync, MemberXp, OwedPoints } from './leveling.entities.js';
import { levelingFeature } from './leveling.feature.js';
import { LevelsService } from './levels.service.js';
import { levelReached, LevelUpsService } from './level-ups.service.js';
import { LevelSyncService } from './level-sync.service.js';
import { UnearnedRolesService } from './unearned-roles.service.js';
import { XpAdminService } from './xp-admin.service.js';
import { LevelRankService } from './level-rank.service.js';
import { messageCooldown, reactionCooldown, rewardedLevel } from './leveling-limits.js';

@FeatureModule(levelingFeature, {
  entities: [MemberXp, OwedPoints, LevelSync, XpLadder, XpLadderPlace, XpLadderRung, XpLadderMove],
  data: [
    memberData(MemberXp, {
      limits: [rewardedLevel, messageCooldown, reactionCooldown],
      retention: stays('One row for each member. A new week or month overwrites the last.'),
    }),
    memberData(OwedPoints, {
      retention: stays('At most one row for each member, deleted when it is paid.'),
    }),
    guildData(LevelSync, { retention: ONE_PER_GUILD }),
    // Derived from the XP, so they are not exported.
    guildData(XpLadder, { secret: 'all', retention: ONE_PER_GUILD }),
    memberData(XpLadderPlace, { secret: 'all', retention: ONE_PER_MEMBER }),
    memberData(XpLadderRung, { secret: 'all', retention: stays('Fewer rows than members.') }),
    memberData(XpLadderMove, {
      secret: 'all',
      retention: stays('Deleted when the ranking takes the change in.'),
    }),
  ],
  events: [levelReached],
  controllers: [LevelsController],
  providers: [
    RankIndexService,
    LevelCommands,
    LevelRankService,
    LevelRolesService,
    LevelsService,
    LevelSyncService,
    LevelUpMessagesService,
    MessagePointsService,
    LevelUpsService,
    RankCardsService,
    UnearnedRolesService,
    XpAdminService,
    XpCommands,
    XpEarningsService,
    XpRuleCommands,
  ],
  exports: [LevelsService, LevelSyncService],
})
export class LevelingModule {}
