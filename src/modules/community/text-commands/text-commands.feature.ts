import { z } from 'zod';
import { defineFeature, MAX_PREFIX, setting } from '../../../platform/index.js';

const prefix = z
  .string()
  .max(MAX_PREFIX, `must have at most ${MAX_PREFIX} characters`)
  .regex(/^[!-~]+$/, 'must be ASCII letters, digits or signs, with no space');

export const textCommandsFeature = defineFeature({
  id: 'prefix',
  title: 'Text commands',
  description:
    'Answers random, teams, weighted and threadrole after a prefix, where the bot may read messages.',
  tier: 'starter',
  settings: {
    enabled: setting.enabled(),
    prefix: setting.formatted('!', prefix, {
      title: 'Prefix',
      description: 'What a text command begins with, as in !random.',
    }),
  },
});
