import { FeatureModule } from '../../../platform/index.js';
import { VoltageBansModule } from '../../core/voltage-bans/index.js';
import { AuditChannelService } from './discord/audit-channel.service.js';
import { PointsCommands } from './discord/points.commands.js';
import { PointsController } from './http/points.controller.js';
import { pointsFeature } from './points.feature.js';
import { PointsService } from './points.service.js';

@FeatureModule(pointsFeature, {
  imports: [VoltageBansModule],
  controllers: [PointsController],
  providers: [AuditChannelService, PointsService, PointsCommands],
  exports: [PointsService],
})
export class PointsModule {}
