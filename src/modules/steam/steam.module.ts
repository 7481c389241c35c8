import { defineFeature, FeatureModule, setting } from '../../platform/index.js';
import { SteamCommands } from './steam.commands.js';
import { Steam } from './steam.js';

const steamFeature = defineFeature({
  id: 'steam',
  title: 'Steam',
  description: "Looks up a Steam account's profile and bans.",
  tier: 'pro',
  settings: { enabled: setting.enabled() },
  commandGroups: { counterstrike: 'Tools for Counter-Strike players' },
});

@FeatureModule(steamFeature, { providers: [Steam, SteamCommands] })
export class SteamModule {}
