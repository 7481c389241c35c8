import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  Command,
  defineCommand,
  LookupsService,
  type MemberContext,
  type Message,
  option,
  type OptionsOf,
} from '../../../../platform/index.js';
import { SteamClient } from '../steam.client.js';
import { type AccountName, parseAccount } from '../steam-id.js';
import { bansView, profileView } from './steam.views.js';

const MAX_TYPED = 200;
const account = z
  .string()
  .max(MAX_TYPED)
  .transform(parseAccount)
  .pipe(
    z.custom<AccountName>(
      Boolean,
      'must be a profile link, a custom URL name, or an id such as 76561198000000000, STEAM_1:0:123 or [U:1:246]',
    ),
  );

const ofAccount = {
  access: 'member',
  audience: 'public',
  options: {
    steam_id_or_url: option.parsed(
      'A profile link, a custom URL name or any Steam id',
      account,
      MAX_TYPED,
    ),
  },
} as const;

const profile = defineCommand({
  name: 'counterstrike steamprofile',
  description: 'Show a Steam profile, with its level and hours played',
  ...ofAccount,
});
const banStatus = defineCommand({
  name: 'counterstrike banstatus',
  description: 'Check a Steam account for VAC, game, community and trade bans',
  ...ofAccount,
});

@Injectable()
export class SteamCommands {
  constructor(
    private readonly lookups: LookupsService,
    private readonly steam: SteamClient,
  ) {}

  @Command(profile)
  async profile(ctx: MemberContext, options: OptionsOf<typeof profile>): Promise<Message> {
    await this.lookups.admit(ctx);
    return profileView(await this.steam.profile(options.steam_id_or_url));
  }

  @Command(banStatus)
  async banStatus(ctx: MemberContext, options: OptionsOf<typeof banStatus>): Promise<Message> {
    await this.lookups.admit(ctx);
    const { player, bans } = await this.steam.bans(options.steam_id_or_url);
    return bansView(player, bans);
  }
}
