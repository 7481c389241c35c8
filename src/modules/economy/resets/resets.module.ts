import {
  FeatureModule,
  guildData,
  memberData,
  ONE_PER_GUILD,
  stays,
  WRITTEN_BY_OTHERS,
} from '../../../platform/index.js';
import { resetsFeature } from './resets.feature.js';
import { AutoResetsService } from './auto-resets.service.js';
import { ResetsCommands } from './resets.commands.js';
import { Reset, ScheduledReset } from './resets.entities.js';
import { pointsReset, resetReversed } from './http/resets.schemas.js';
import { ResetsController } from './http/resets.controller.js';
import { ResetsService } from './resets.service.js';

@FeatureModule(resetsFeature, {
  entities: [Reset, ScheduledReset],
  data: [
    memberData(Reset, {
      mentions: { in: ['reason'], because: WRITTEN_BY_OTHERS },
      by: 'created_by',
      blank: { created_by: null },
      retention: stays(
        'The record of each reset of all wallets, by which it is listed and reversed.',
      ),
    }),
    guildData(ScheduledReset, { retention: ONE_PER_GUILD }),
  ],
  events: [pointsReset, resetReversed],
  controllers: [ResetsController],
  providers: [AutoResetsService, ResetsCommands, ResetsService],
  exports: [ResetsService],
})
export class ResetsModule {}
