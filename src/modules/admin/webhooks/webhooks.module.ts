import {
  DAY,
  defineFeature,
  deletedAfter,
  FeatureModule,
  guildData,
  memberData,
  stays,
  WRITTEN_BY_OTHERS,
} from '../../../platform/index.js';
import { DeliveryAttemptsService } from './delivery-attempts.service.js';
import { WebhookDeliveriesService } from './webhook-deliveries.service.js';
import { WebhookEndpointsService } from './webhook-endpoints.service.js';
import { EventFeedService } from './event-feed.service.js';
import { DeliveriesController } from './http/deliveries.controller.js';
import { EndpointsController } from './http/endpoints.controller.js';
import { FeedController } from './http/feed.controller.js';
import { Delivery, Endpoint } from './webhooks.entities.js';
import { testEvent } from './webhooks.events.js';

const webhooksFeature = defineFeature({
  id: 'webhooks',
  title: 'Webhooks',
  description: "The server's events, sent to your address or read as a feed.",
  tier: 'starter',
});

@FeatureModule(webhooksFeature, {
  entities: [Endpoint, Delivery],
  data: [
    memberData(Endpoint, {
      by: 'maker_id',
      secret: ['secret', 'previous_secret'],
      aboutOthers: ['url', 'description'],
      keep: {
        because: 'A webhook endpoint that you set up works only while you are an administrator.',
      },
      retention: stays('At most 10 for each server, until an admin deletes them.'),
    }),
    guildData(Delivery, {
      mentions: { in: ['attempts'], because: WRITTEN_BY_OTHERS },
      retention: deletedAfter(30 * DAY, {
        what: 'The webhook log',
        from: 'created_at',
        foundBy: 'index',
      }),
    }),
  ],
  events: [testEvent],
  controllers: [EndpointsController, DeliveriesController, FeedController],
  providers: [
    DeliveryAttemptsService,
    WebhookDeliveriesService,
    WebhookEndpointsService,
    EventFeedService,
  ],
})
export class WebhooksModule {}
