import { FeatureModule } from '../../../platform/index.js';
import { VoltageBansModule } from '../../core/voltage-bans/index.js';
import { VoltageModule } from '../voltage/index.js';
import { ServerTagCommands } from './discord/server-tag.commands.js';
import { ServerTagController } from './server-tag.controller.js';
import { serverTagFeature } from './server-tag.feature.js';
import { TagScanService } from './tag-scan.service.js';

@FeatureModule(serverTagFeature, {
  imports: [VoltageBansModule, VoltageModule],
  controllers: [ServerTagController],
  providers: [TagScanService, ServerTagCommands],
})
export class ServerTagModule {}
