import {
  defineFeature,
  FeatureModule,
  memberData,
  ONE_PER_MEMBER,
} from '../../../platform/index.js';
import { VoltageBansModule } from '../../core/voltage-bans/index.js';
import { PrivacyCommands } from './discord/privacy.commands.js';
import { ErasuresService } from './erasures.service.js';
import { DataExportsService } from './data-exports.service.js';
import { OptOut } from './opt-out.entities.js';
import { PrivacyController } from './http/privacy.controller.js';
import { memberErased } from './privacy.events.js';
import { OptOutsService } from './opt-outs.service.js';
import { PoliciesController } from './http/policies.controller.js';

const privacyFeature = defineFeature({
  id: 'privacy',
  title: 'Privacy',
  description: "Exporting and erasing a member's or the server's data, and opting out of tracking.",
  tier: 'none',
});

@FeatureModule(privacyFeature, {
  imports: [VoltageBansModule],
  entities: [OptOut],
  data: [
    memberData(OptOut, {
      keep: { because: 'The choice not to be tracked is remembered.' },
      neededWhileInstalled: true,
      retention: ONE_PER_MEMBER,
    }),
  ],
  events: [memberErased],
  controllers: [PoliciesController, PrivacyController],
  providers: [ErasuresService, DataExportsService, PrivacyCommands, OptOutsService],
})
export class PrivacyModule {}
