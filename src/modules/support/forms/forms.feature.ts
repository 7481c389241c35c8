import { defineFeature, setting } from '../../../platform/index.js';

export const formsFeature = defineFeature({
  id: 'forms',
  title: 'Forms',
  description: 'Applications, sign-ups and surveys that members fill in inside Discord.',
  tier: 'starter',
  settings: { enabled: setting.enabled() },
  commandGroups: { form: 'Collect answers from members' },
});
