import { defineFeature, FeatureModule, setting } from '../../platform/index.js';
import { Browser } from './discord/browser.js';
import { WoodCommands } from './discord/wood.commands.js';
import { Listings } from './listings.js';
import { AniList } from './services/anilist.js';
import { Apple } from './services/apple.js';
import { Genius } from './services/genius.js';
import { Lrclib } from './services/lrclib.js';
import { Omdb } from './services/omdb.js';
import { Tmdb } from './services/tmdb.js';

const entertainmentFeature = defineFeature({
  id: 'entertainment',
  title: 'Entertainment',
  description: 'Looks up lyrics, movies, TV shows and charts.',
  tier: 'pro',
  settings: { enabled: setting.enabled() },
  commandGroups: { wood: 'Look up lyrics, movies, TV shows and charts' },
});

@FeatureModule(entertainmentFeature, {
  providers: [AniList, Apple, Browser, Genius, Listings, Lrclib, Omdb, Tmdb, WoodCommands],
})
export class EntertainmentModule {}
