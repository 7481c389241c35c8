import { FeatureModule, guildData, memberData } from '../../platform/index.js';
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

@FeatureModule(levelingFeature, {
  entities: [MemberXp, OwedPoints, LevelSync, XpLadder, XpLadderPlace, XpLadderRung, XpLadderMove],
  data: [
    memberData(MemberXp),
    memberData(OwedPoints),
    guildData(LevelSync),
    // Derived from the XP, so they are not exported.
    guildData(XpLadder, { secret: 'all' }),
    memberData(XpLadderPlace, { secret: 'all' }),
    memberData(XpLadderRung, { secret: 'all' }),
    memberData(XpLadderMove, { secret: 'all' }),
  ],
  events: [levelReached],
  controllers: [LevelsController],
  providers: [
    Ladders,
    LevelCommands,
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
