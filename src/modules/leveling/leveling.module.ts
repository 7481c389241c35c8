import {
  FeatureModule,
  guildData,
  memberData,
  ONE_PER_GUILD,
  ONE_PER_MEMBER,
  stays,
} from '../../platform/index.js';
import { RankCards } from './card/rank-cards.js';
import { LevelCommands } from './discord/level.commands.js';
import { XpCommands } from './discord/xp.commands.js';
import { XpRuleCommands } from './discord/xp-rule.commands.js';
import { MessagePoints } from './earning/message-points.js';
import { XpEarnings } from './earning/xp-earnings.js';
import { LevelsController } from './http/levels.controller.js';
import { XpLadder, XpLadderMove, XpLadderPlace, XpLadderRung } from './ladder/ladder.entities.js';
import { Ladders } from './ladder/ladders.js';
import { LevelRoles } from './level-roles.service.js';
import { LevelUpMessages } from './level-up.js';
import { LevelSync, MemberXp, OwedPoints } from './leveling.entities.js';
import { levelingFeature } from './leveling.feature.js';
import { Levels } from './levels.js';
import { levelReached, Progression } from './progression.js';
import { LevelSyncs } from './sync.js';
import { UnearnedRoles } from './unearned-roles.service.js';
import { XpAdmin } from './xp-admin.js';
import { LevelRankService } from './level-rank.service.js';
import { messageCooldown, reactionCooldown, rewardedLevel } from './leveling.limits.js';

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
    Ladders,
    LevelCommands,
    LevelRankService,
    LevelRoles,
    Levels,
    LevelSyncs,
    LevelUpMessages,
    MessagePoints,
    Progression,
    RankCards,
    UnearnedRoles,
    XpAdmin,
    XpCommands,
    XpEarnings,
    XpRuleCommands,
  ],
  exports: [Levels, LevelSyncs],
})
export class LevelingModule {}
