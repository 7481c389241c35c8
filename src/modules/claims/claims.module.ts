import { deletedAfter, FeatureModule, guildData, memberData, stays } from '../../platform/index.js';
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
    guildData(ClaimRule, { retention: stays('At most one row for each role and kind of claim.') }),
    memberData(LastClaim, {
      keep: { because: 'When you last claimed stays until you can claim again.' },
      retention: deletedAfter(0, {
        what: 'Claims, from when they can be made again',
        from: 'available_at',
        foundBy: 'index',
      }),
    }),
  ],
  events: [pointsClaimed],
  controllers: [ClaimsController, ClaimRulesController],
  providers: [ClaimCommands, ClaimRules, Claims, RuleCommands],
})
export class ClaimsModule {}
