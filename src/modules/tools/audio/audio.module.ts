import { FeatureModule } from '../../../platform/index.js';
import { AudioService } from './audio.service.js';
import { audioFeature } from './audio.feature.js';
import { AudioCommands } from './discord/audio.commands.js';
import { VoiceNotesService } from './voice-notes.service.js';

@FeatureModule(audioFeature, { providers: [AudioCommands, AudioService, VoiceNotesService] })
export class AudioModule {}
