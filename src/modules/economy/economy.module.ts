import {
  FeatureModule,
  guildData,
  memberData,
  ONE_PER_GUILD,
  stays,
  WRITTEN_BY_OTHERS,
} from '../../platform/index.js';
import { economyFeature } from './economy.feature.js';
import { PanelPlacement } from './panel-placement.js';
import { Participants } from './participants.js';
import { AutoResets } from './resets/auto-resets.js';
import { ResetCommands } from './resets/reset.commands.js';
import { Reset, ScheduledReset } from './resets/reset.entities.js';
import { pointsReset, resetReversed } from './resets/reset.schemas.js';
import { ResetsController } from './resets/resets.controller.js';
import { Resets } from './resets/resets.js';

@FeatureModule(economyFeature, {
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
  providers: [AutoResets, PanelPlacement, Participants, ResetCommands, Resets],
  exports: [PanelPlacement, Participants, Resets],
})
export class EconomyModule {}
