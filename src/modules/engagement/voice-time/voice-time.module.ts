import { DAY, deletedAfter, FeatureModule, memberData } from '../../../platform/index.js';
import { VoiceTimeCommands } from './discord/voice-time.commands.js';
import { VoiceTimeController } from './voice-time.controller.js';
import { voiceTimeFeature } from './voice-time.feature.js';
import { VoiceTimeService } from './voice-time.service.js';
import { VoiceRecorderService } from './voice-recorder.service.js';
import { VoiceTime } from './voice-time.entities.js';

@FeatureModule(voiceTimeFeature, {
  entities: [VoiceTime],
  data: [
    memberData(VoiceTime, {
      retention: deletedAfter(800 * DAY, {
        what: 'Time in voice',
        from: 'starts_at',
        foundBy: 'guild',
      }),
    }),
  ],
  controllers: [VoiceTimeController],
  providers: [VoiceTimeService, VoiceTimeCommands, VoiceRecorderService],
})
export class VoiceTimeModule {}
