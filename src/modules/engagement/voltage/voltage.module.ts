import { FeatureModule, guildData, memberData, stays } from '../../../platform/index.js';
import { VoltageBansModule } from '../../core/voltage-bans/index.js';
import { LeaderboardService } from './leaderboard.service.js';
import { CycleClosingService } from './cycle-closing.service.js';
import { CyclesService } from './cycles.service.js';
import { VoltageCardsService } from './discord/voltage-cards.service.js';
import { VoltageCommands } from './discord/voltage.commands.js';
import { VoltageEarningsService } from './earning/voltage-earnings.service.js';
import { EligibilityService } from './eligibility.service.js';
import { VoltageController } from './http/voltage.controller.js';
import { CountedReaction, Cycle, CycleWinner, Score, SourceTotal } from './voltage.entities.js';
import { cycleClosedEvent, VoltageEventsService } from './voltage-events.service.js';
import { voltageFeature } from './voltage.feature.js';
import { VoltageService } from './voltage.service.js';
import { LateCyclesService } from './late-cycles.service.js';
import { keptByCycle, reactionRetention } from './voltage-retention.js';
import { countedReactions, messageCooldown, reactionCooldown } from './voltage-limits.js';

@FeatureModule(voltageFeature, {
  imports: [VoltageBansModule],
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
    LeaderboardService,
    CycleClosingService,
    CyclesService,
    VoltageEarningsService,
    EligibilityService,
    LateCyclesService,
    VoltageService,
    VoltageCardsService,
    VoltageCommands,
    VoltageEventsService,
  ],
  exports: [
    CycleClosingService,
    VoltageEarningsService,
    EligibilityService,
    VoltageService,
    VoltageCardsService,
  ],
})
export class VoltageModule {}
