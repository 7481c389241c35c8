import { defineRefusal } from '../../../platform/index.js';

export const notInVoice = defineRefusal('not_in_voice', 'conflict', 'Not in a voice channel');
export const alreadyQueued = defineRefusal('already_queued', 'conflict', 'Already in the queue');
export const notQueued = defineRefusal('not_queued', 'not_found', 'Not in the queue');
export const queueFull = defineRefusal('queue_full', 'conflict', 'The queue is full');
export const queueEmpty = defineRefusal('queue_empty', 'conflict', 'Nobody is waiting');
