import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  Config,
  DAY,
  httpUrlVariable,
  ifAvailable,
  LookupsService,
  type LookupService,
  loose,
  MINUTE,
  notFound,
} from '../../../platform/index.js';
import type { AccountName } from './steam-id.js';

const VISIBLE = 3;

const variables = z.object({
  STEAM_API_KEY: z.string().trim().optional(),
  STEAM_API_URL: httpUrlVariable.default('https://api.steampowered.com'),
});

const wrapped = <Inner>(response: z.ZodType<Inner>) => z.object({ response });
const steamId = z.string().regex(/^\d{17}$/);

const player = z.object({
  steamid: steamId,
  personaname: loose.text(),
  communityvisibilitystate: z.int(),
  personastate: loose.number,
  avatarfull: loose.link,
  timecreated: loose.number,
  loccountrycode: loose.maybe(z.string().regex(/^[A-Z]{2}$/)),
  gameextrainfo: loose.text(),
});
export type Player = z.infer<typeof player>;

const bans = z.object({
  NumberOfVACBans: z.int(),
  NumberOfGameBans: z.int(),
  DaysSinceLastBan: z.int(),
  CommunityBanned: z.boolean(),
  EconomyBan: loose.name(30),
});
export type Bans = z.infer<typeof bans>;

const game = z.object({ appid: z.int(), name: loose.text(80), playtime_forever: z.number() });
// A private library is an empty object, and an empty one has a count of 0.
const library = z.object({ game_count: z.int().optional(), games: loose.list(game).default([]) });
export type Library = z.infer<typeof library>;

const REPLIES = {
  vanity: wrapped(z.object({ success: z.int(), steamid: steamId.optional() })),
  players: wrapped(z.object({ players: z.array(player) })),
  bans: z.object({ players: z.array(bans) }),
  level: wrapped(z.object({ player_level: z.int().optional() })),
  library: wrapped(library),
};

export interface SteamProfile {
  readonly player: Player;
  readonly isPrivate: boolean;
  /** Each is missing if Steam failed to give it, and empty if its owner hides it. */
  readonly level?: { readonly player_level?: number };
  readonly library?: Library;
}

@Injectable()
export class SteamClient {
  private readonly service: LookupService;

  constructor(
    private readonly lookups: LookupsService,
    config: Config,
  ) {
    const { STEAM_API_KEY, STEAM_API_URL } = config.read(variables);
    this.service = {
      name: 'Steam',
      baseUrl: STEAM_API_URL,
      limit: { calls: 100_000, perMs: DAY },
      key: { variable: 'STEAM_API_KEY', value: STEAM_API_KEY, parameter: 'key' },
    };
  }

  async profile(name: AccountName): Promise<SteamProfile> {
    const player = await this.player(name);
    if (player.communityvisibilitystate !== VISIBLE) return { player, isPrivate: true };

    const { steamid } = player;
    const everyGame = { steamid, include_appinfo: 'true', include_played_free_games: 'true' };
    const [level, library] = await Promise.all([
      ifAvailable(this.get('/IPlayerService/GetSteamLevel/v1', { steamid }, REPLIES.level)),
      ifAvailable(this.get('/IPlayerService/GetOwnedGames/v1', everyGame, REPLIES.library)),
    ]);
    return { player, isPrivate: false, level: level?.response, library: library?.response };
  }

  /** Bans are public, whatever the profile's privacy. */
  async bans(name: AccountName): Promise<{ player: Player; bans: Bans }> {
    const player = await this.player(name);
    const query = { steamids: player.steamid };
    const [bans] = (await this.get('/ISteamUser/GetPlayerBans/v1', query, REPLIES.bans)).players;
    if (!bans) throw notFound(`Steam has no ban record of ${player.steamid}.`);
    return { player, bans };
  }

  private async player(name: AccountName): Promise<Player> {
    const steamids = 'steamId' in name ? name.steamId : await this.resolve(name.vanity);
    const { response } = await this.get(
      '/ISteamUser/GetPlayerSummaries/v2',
      { steamids },
      REPLIES.players,
    );
    const [found] = response.players;
    if (!found) throw notFound(`No Steam account has the id ${steamids}.`);
    return found;
  }

  private async resolve(vanityurl: string): Promise<string> {
    const { response } = await this.get(
      '/ISteamUser/ResolveVanityURL/v1',
      { vanityurl },
      REPLIES.vanity,
    );
    if (response.success === 1 && response.steamid) return response.steamid;
    throw notFound(
      "No Steam profile has that custom URL. A display name is not one: paste the profile's link.",
    );
  }

  private get<Reply>(
    path: string,
    query: Record<string, string>,
    reply: z.ZodType<Reply>,
  ): Promise<Reply> {
    return this.lookups.get(this.service, { path, query, reply, keepMs: 5 * MINUTE });
  }
}
