import { DAY, deletedAfter, FeatureModule, guildData } from '../../platform/index.js';
import { EventCommand } from './event.command.js';
import { EventNotice } from './event-notice.entity.js';
import { EventNotices } from './event-notices.js';
import { ScheduledEventsController } from './events.controller.js';
import { eventsFeature } from './events.feature.js';

@FeatureModule(eventsFeature, {
  entities: [EventNotice],
  data: [
    guildData(EventNotice, {
      retention: deletedAfter(400 * DAY, {
        what: "Which events were announced, from the event's start",
        from: 'starts_at',
      }),
    }),
  ],
  controllers: [ScheduledEventsController],
  providers: [EventNotices, EventCommand],
})
export class ScheduledEventsModule {}
