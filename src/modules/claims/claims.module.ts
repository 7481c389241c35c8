import { FeatureModule, guildData, memberData } from '../../platform/index.js';
import { BansModule } from '../bans/index.js';
import { EconomyModule } from '../economy/index.js';
import { ClaimRules } from './claim-rules.js';
import { ClaimRule, LastClaim } from './claims.entities.js';
import { claimsFeature } from './claims.feature.js';
import { pointsClaimed } from './claims.schemas.js';
import { Claims } from './claims.service.js';
import { ClaimCommands } from './discord/claim.commands.js';
import { RuleCommands } from './discord/rule.commands.js';
import { ClaimRulesController } from './http/claim-rules.controller.js';
import { ClaimsController } from './http/claims.controller.js';

@FeatureModule(claimsFeature, {
  imports: [BansModule, EconomyModule],
  entities: [ClaimRule, LastClaim],
  data: [
    guildData(ClaimRule),
    memberData(LastClaim, {
      keep: { because: 'When you last claimed stays until you can claim again.' },
    }),
  ],
  events: [pointsClaimed],
  controllers: [ClaimsController, ClaimRulesController],
  providers: [ClaimCommands, ClaimRules, Claims, RuleCommands],
})
export class ClaimsModule {}
