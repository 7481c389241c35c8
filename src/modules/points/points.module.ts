import { FeatureModule } from '../../platform/index.js';
import { BansModule } from '../bans/index.js';
import { PointsCommands } from './discord/points.commands.js';
import { PointsController } from './http/points.controller.js';
import { pointsFeature } from './points.feature.js';
import { Points } from './points.service.js';

@FeatureModule(pointsFeature, {
  imports: [BansModule],
  controllers: [PointsController],
  providers: [Points, PointsCommands],
  exports: [Points],
})
export class PointsModule {}
