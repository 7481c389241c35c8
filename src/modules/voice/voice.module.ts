import { DAY, deletedAfter, FeatureModule, memberData } from '../../platform/index.js';
import { VoiceCommands } from './discord/voice.commands.js';
import { VoiceController } from './voice.controller.js';
import { voiceFeature } from './voice.feature.js';
import { Voice } from './voice.service.js';
import { VoiceRecorder } from './voice-recorder.js';
import { VoiceTime } from './voice-time.entity.js';

@FeatureModule(voiceFeature, {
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
  controllers: [VoiceController],
  providers: [Voice, VoiceCommands, VoiceRecorder],
})
export class VoiceModule {}
