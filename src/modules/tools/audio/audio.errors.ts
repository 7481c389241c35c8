import { defineRefusal } from '../../../platform/index.js';

export const notAudio = defineRefusal('not_audio', 'unprocessable', 'That is not usable audio');
export const overLimit = defineRefusal('audio_over_limit', 'unprocessable', 'That is too much');
export const audioBusy = defineRefusal('audio_busy', 'rate_limited', 'Too much audio is waiting');
export const noFfmpeg = defineRefusal('ffmpeg_missing', 'unavailable', 'Audio is not set up');
