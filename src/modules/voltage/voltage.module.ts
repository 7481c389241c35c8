import { FeatureModule, guildData, memberData } from '../../platform/index.js';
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

@FeatureModule(voltageFeature, {
  imports: [BansModule],
  entities: [Cycle, Score, SourceTotal, CountedReaction, CycleWinner],
  data: [
    guildData(Cycle),
    guildData(SourceTotal),
    memberData(Score),
    memberData(CountedReaction),
    memberData(CycleWinner),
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
