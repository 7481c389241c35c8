import { defineFeature, setting } from '../../../platform/index.js';

export const rolesFeature = defineFeature({
  id: 'roles',
  title: 'Roles',
  description: 'Gives a role to one member or to many, and lets members pick their own.',
  tier: 'starter',
  settings: {
    enabled: setting.enabled(),
    open_role_ids: setting.roles({
      title: 'Open roles',
      description: 'The roles that anyone may take with /role join.',
    }),
  },
  commandGroups: { role: 'Give, take and pick roles' },
});
