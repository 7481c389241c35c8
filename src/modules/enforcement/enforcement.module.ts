import { FeatureModule } from '../../platform/index.js';
import { BansModule } from '../bans/index.js';
import { VoltageModule } from '../voltage/index.js';
import { EnforcementCommands } from './enforcement.commands.js';
import { EnforcementController } from './enforcement.controller.js';
import { enforcementFeature } from './enforcement.feature.js';
import { TagScan } from './tag-scan.js';

@FeatureModule(enforcementFeature, {
  imports: [BansModule, VoltageModule],
  controllers: [EnforcementController],
  providers: [TagScan, EnforcementCommands],
})
export class EnforcementModule {}
