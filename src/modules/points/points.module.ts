import { FeatureModule } from '../../platform/index.js';
import { BansModule } from '../bans/index.js';
import { AuditChannel } from './discord/audit-channel.js';
import { PointsCommands } from './discord/points.commands.js';
import { PointsController } from './http/points.controller.js';
import { pointsFeature } from './points.feature.js';
import { Points } from './points.service.js';

@FeatureModule(pointsFeature, {
  imports: [BansModule],
  controllers: [PointsController],
  providers: [AuditChannel, Points, PointsCommands],
  exports: [Points],
})
export class PointsModule {}
