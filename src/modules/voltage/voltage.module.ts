import { FeatureModule, guildData, memberData, stays } from '../../platform/index.js';
import { BansModule } from '../bans/index.js';
import { Board } from './board.js';
import { Closing } from './closing.js';
import { Cycles } from './cycles.js';
import { VoltageCards } from './discord/voltage.cards.js';
import { VoltageCommands } from './discord/voltage.commands.js';
import { Earnings } from './earning/earnings.js';
import { Eligibility } from './eligibility.js';
import { VoltageController } from './http/voltage.controller.js';
import { CountedReaction, Cycle, CycleWinner, Score, SourceTotal } from './voltage.entities.js';
import { cycleClosedEvent, VoltageEvents } from './voltage.events.js';
import { voltageFeature } from './voltage.feature.js';
import { Voltage } from './voltage.service.js';
import { LateCycles } from './late-cycles.service.js';
import { keptByCycle, reactionRetention } from './voltage.retention.js';
import { countedReactions, messageCooldown, reactionCooldown } from './voltage.limits.js';

@FeatureModule(voltageFeature, {
  imports: [BansModule],
  entities: [Cycle, Score, SourceTotal, CountedReaction, CycleWinner],
  data: [
    guildData(Cycle, {
      retention: stays(
        'One row for each cycle: the record of its pool, which explains its payout in the ledger.',
      ),
    }),
    guildData(SourceTotal, { retention: keptByCycle('Voltage by channel and source') }),
    memberData(Score, {
      limits: [messageCooldown, reactionCooldown],
      retention: keptByCycle("Members' scores"),
    }),
    memberData(CountedReaction, { limits: [countedReactions], retention: reactionRetention }),
    memberData(CycleWinner, {
      retention: stays(
        'One row for each share that the ledger paid, with the rank that earned it.',
      ),
    }),
  ],
  events: [cycleClosedEvent],
  controllers: [VoltageController],
  providers: [
    Board,
    Closing,
    Cycles,
    Earnings,
    Eligibility,
    LateCycles,
    Voltage,
    VoltageCards,
    VoltageCommands,
    VoltageEvents,
  ],
  exports: [Closing, Earnings, Eligibility, Voltage, VoltageCards],
})
export class VoltageModule {}
