import { defineFeature, FeatureModule, setting } from '../../../platform/index.js';
import { ResultPagerCommands } from './discord/result-pager.commands.js';
import { MusicAndFilmCommands } from './discord/music-and-film.commands.js';
import { ListingsService } from './listings.service.js';
import { AnilistClient } from './clients/anilist.client.js';
import { AppleClient } from './clients/apple.client.js';
import { GeniusClient } from './clients/genius.client.js';
import { LrclibClient } from './clients/lrclib.client.js';
import { OmdbClient } from './clients/omdb.client.js';
import { TmdbClient } from './clients/tmdb.client.js';

const entertainmentFeature = defineFeature({
  id: 'entertainment',
  title: 'Entertainment',
  description: 'Looks up lyrics, movies, TV shows and charts.',
  tier: 'pro',
  settings: { enabled: setting.enabled() },
  commandGroups: { wood: 'Look up lyrics, movies, TV shows and charts' },
});

@FeatureModule(entertainmentFeature, {
  providers: [
    AnilistClient,
    AppleClient,
    ResultPagerCommands,
    GeniusClient,
    ListingsService,
    LrclibClient,
    OmdbClient,
    TmdbClient,
    MusicAndFilmCommands,
  ],
})
export class MusicAndFilmModule {}
