import { DAY, deletedAfter, FeatureModule, guildData } from '../../../platform/index.js';
import { DailyStats } from './daily-stats.entities.js';
import { StatsCommands } from './stats.commands.js';
import { StatsController } from './stats.controller.js';
import { statsFeature } from './stats.feature.js';
import { StatsService } from './stats.service.js';

@FeatureModule(statsFeature, {
  entities: [DailyStats],
  data: [
    guildData(DailyStats, {
      retention: deletedAfter(800 * DAY, {
        what: 'Daily statistics',
        from: 'day',
        foundBy: 'guild',
      }),
    }),
  ],
  controllers: [StatsController],
  providers: [StatsService, StatsCommands],
})
export class StatsModule {}
