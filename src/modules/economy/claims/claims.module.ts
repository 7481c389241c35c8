import {
  deletedAfter,
  FeatureModule,
  guildData,
  memberData,
  stays,
} from '../../../platform/index.js';
import { VoltageBansModule } from '../../core/voltage-bans/index.js';
import { ClaimRulesService } from './claim-rules.service.js';
import { ClaimRule, LastClaim } from './claims.entities.js';
import { claimsFeature } from './claims.feature.js';
import { pointsClaimed } from './http/claims.schemas.js';
import { ClaimsService } from './claims.service.js';
import { ClaimCommands } from './discord/claim.commands.js';
import { RuleCommands } from './discord/rule.commands.js';
import { ClaimRulesController } from './http/claim-rules.controller.js';
import { ClaimsController } from './http/claims.controller.js';

@FeatureModule(claimsFeature, {
  imports: [VoltageBansModule],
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
  providers: [ClaimCommands, ClaimRulesService, ClaimsService, RuleCommands],
})
export class ClaimsModule {}
