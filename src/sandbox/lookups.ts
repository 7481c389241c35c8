import type { Environment } from '../platform/index.js';
import type { Staging } from './entertainment/catalogue.js';
import { anilistStandIn, appleStandIn } from './entertainment/charts.js';
import { OMDB_KEY, omdbStandIn, TMDB_TOKEN, tmdbStandIn } from './entertainment/screen.js';
import { GENIUS_TOKEN, geniusStandIn, lrclibStandIn } from './entertainment/songs.js';
import { MinecraftStandIn } from './minecraft/stand-in.js';
import { STEAM_KEY, steamStandIn } from './steam/stand-in.js';

/** A stand-in for every service that a look-up asks. */
export class LookupStandIns {
  readonly servers;

  constructor(staging: Staging) {
    this.servers = {
      genius: geniusStandIn(staging),
      lrclib: lrclibStandIn(),
      tmdb: tmdbStandIn(staging),
      omdb: omdbStandIn(),
      apple: appleStandIn(staging),
      anilist: anilistStandIn(staging),
      steam: steamStandIn(staging),
      minecraft: new MinecraftStandIn(),
    };
  }

  get environment(): Environment {
    const { genius, lrclib, tmdb, omdb, apple, anilist, steam, minecraft } = this.servers;
    return {
      GENIUS_API_URL: genius.url,
      GENIUS_ACCESS_TOKEN: GENIUS_TOKEN,
      LRCLIB_API_URL: lrclib.url,
      TMDB_API_URL: `${tmdb.url}/3`,
      TMDB_API_KEY: TMDB_TOKEN,
      OMDB_API_URL: omdb.url,
      OMDB_API_KEY: OMDB_KEY,
      APPLE_CHARTS_URL: apple.url,
      ITUNES_CHARTS_URL: apple.url,
      ANILIST_API_URL: anilist.url,
      STEAM_API_URL: steam.url,
      STEAM_API_KEY: STEAM_KEY,
      MINECRAFT_ROUTER_URL: `tcp://127.0.0.1:${minecraft.port}`,
    };
  }

  async listen(): Promise<this> {
    await Promise.all(Object.values(this.servers).map((server) => server.listen()));
    return this;
  }

  async close(): Promise<void> {
    await Promise.all(Object.values(this.servers).map((server) => server.close()));
  }
}
