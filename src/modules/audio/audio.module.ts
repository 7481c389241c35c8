import { FeatureModule } from '../../platform/index.js';
import { AudioJobs } from './audio-jobs.js';
import { audioFeature } from './audio.feature.js';
import { AudioCommands } from './discord/audio.commands.js';
import { VoiceNotes } from './voice-notes.js';

@FeatureModule(audioFeature, { providers: [AudioCommands, AudioJobs, VoiceNotes] })
export class AudioModule {}
