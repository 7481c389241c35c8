import { defineFeature, FeatureModule, setting } from '../../../platform/index.js';
import { SteamCommands } from './discord/steam.commands.js';
import { SteamClient } from './steam.client.js';

const steamFeature = defineFeature({
  id: 'steam',
  title: 'Steam',
  description: "Looks up a Steam account's profile and bans.",
  tier: 'pro',
  settings: { enabled: setting.enabled() },
  commandGroups: { counterstrike: 'Tools for Counter-Strike players' },
});

@FeatureModule(steamFeature, { providers: [SteamClient, SteamCommands] })
export class SteamModule {}
