import { defineFeature, setting } from '../../../platform/index.js';

export const serverTagFeature = defineFeature({
  id: 'enforcement',
  title: 'Server tag',
  description: "Bans High Voltage holders from voltage while they do not wear the server's tag.",
  tier: 'starter',
  settings: {
    tag_scan: setting.switch(true, {
      title: 'Tag scan',
      description: 'Acts only where the High Voltage role is set and the server has a tag.',
      needs: 'administrator',
    }),
  },
});
