import { FeatureModule, memberData, stays } from '../../platform/index.js';
import { Calls } from './calls.js';
import { Dropouts } from './dropouts.js';
import { QueueEntry } from './queue-entry.entity.js';
import { QueueCommands } from './queue.commands.js';
import { VoiceQueueController } from './voice-queue.controller.js';
import { voiceQueueFeature } from './voice-queue.feature.js';
import { VoiceQueue } from './voice-queue.js';
import { queueJoined, queueLeft } from './voice-queue.schemas.js';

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
  providers: [Calls, Dropouts, QueueCommands, VoiceQueue],
})
export class VoiceQueueModule {}
