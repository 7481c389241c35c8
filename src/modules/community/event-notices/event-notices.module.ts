import { DAY, deletedAfter, FeatureModule, guildData } from '../../../platform/index.js';
import { EventNoticesCommands } from './event-notices.commands.js';
import { EventNotice } from './event-notice.entities.js';
import { EventNoticesService } from './event-notices.service.js';
import { EventNoticesController } from './event-notices.controller.js';
import { eventNoticesFeature } from './event-notices.feature.js';

@FeatureModule(eventNoticesFeature, {
  entities: [EventNotice],
  data: [
    guildData(EventNotice, {
      retention: deletedAfter(400 * DAY, {
        what: "Which events were announced, from the event's start",
        from: 'starts_at',
      }),
    }),
  ],
  controllers: [EventNoticesController],
  providers: [EventNoticesService, EventNoticesCommands],
})
export class EventNoticesModule {}
