import { FeatureModule } from '../../platform/index.js';
import { LevelingModule } from '../leveling/index.js';
import { VoltageModule } from '../voltage/index.js';
import { PublicBoardController } from './public-board.controller.js';
import { publicBoardFeature } from './public-board.feature.js';
import { PublicBoards } from './public-boards.js';

@FeatureModule(publicBoardFeature, {
  imports: [LevelingModule, VoltageModule],
  controllers: [PublicBoardController],
  providers: [PublicBoards],
})
export class PublicBoardModule {}
