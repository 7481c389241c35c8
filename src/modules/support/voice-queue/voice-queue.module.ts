import { FeatureModule, memberData, stays } from '../../../platform/index.js';
import { QueueCallsService } from './queue-calls.service.js';
import { QueueExpiryService } from './queue-expiry.service.js';
import { QueueEntry } from './queue-entry.entities.js';
import { QueueCommands } from './discord/queue.commands.js';
import { VoiceQueueController } from './http/voice-queue.controller.js';
import { voiceQueueFeature } from './voice-queue.feature.js';
import { VoiceQueueService } from './voice-queue.service.js';
import { queueJoined, queueLeft } from './http/voice-queue.schemas.js';

@FeatureModule(voiceQueueFeature, {
  entities: [QueueEntry],
  data: [
    memberData(QueueEntry, {
      retention: stays(
        'At most one row for each member, deleted when they leave the queue or their place expires.',
      ),
    }),
  ],
  events: [queueJoined, queueLeft],
  controllers: [VoiceQueueController],
  providers: [QueueCallsService, QueueExpiryService, QueueCommands, VoiceQueueService],
})
export class VoiceQueueModule {}
