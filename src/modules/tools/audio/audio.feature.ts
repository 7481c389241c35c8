import { defineFeature, setting } from '../../../platform/index.js';

export const audioFeature = defineFeature({
  id: 'audio',
  title: 'Audio',
  description: 'Tools that clean, change, convert and measure an attached sound file.',
  tier: 'enterprise',
  commandGroups: { audio: 'Work on a sound file' },
  settings: { enabled: setting.enabled() },
});
