import { isIPv6 } from 'node:net';
import { Injectable } from '@nestjs/common';
import {
  addressForbidden,
  AddressGuardService,
  Clock,
  defineRefusal,
  FreshCache,
  type GuildContext,
  isRefusal,
  On,
  SECOND,
  SettingsService,
  type SettingsChange,
  settingsChanged,
  Unreachable,
} from '../../../platform/index.js';
import { minecraftFeature } from './minecraft.feature.js';
import { ServerAddressService, type ServerAddress } from './ping/server-address.service.js';
import { ping } from './ping/ping.js';
import type { Report } from './ping/report.js';

export const serverNotSet = defineRefusal(
  'minecraft_server_not_set',
  'conflict',
  'No Minecraft server is set',
);

/** A server renews its own answer no more often. */
const KEEP_MS = 5 * SECOND;
const CACHE_CHARACTERS = 1_000_000;

export type Status = { readonly address: string; readonly checkedAt: Date } & (
  | { readonly report: Report }
  | { readonly report?: undefined; readonly reason: string; readonly isForbidden: boolean }
);

@Injectable()
export class ServerStatusService {
  private readonly cache: FreshCache<Status>;

  constructor(
    private readonly serverAddress: ServerAddressService,
    private readonly guard: AddressGuardService,
    private readonly settings: SettingsService,
    private readonly clock: Clock,
  ) {
    this.cache = new FreshCache(clock, CACHE_CHARACTERS);
  }

  /** Of the guild's own server, at most a few seconds old. */
  async status(ctx: GuildContext): Promise<Status> {
    const server = await this.settings.get(ctx, minecraftFeature);
    if (!server.host)
      throw serverNotSet("An admin sets the server's address in /settings, under Minecraft.");
    return this.cache.get(`${ctx.guildId} ${addressOf(server)}`, KEEP_MS, () => this.check(server));
  }

  async check(server: ServerAddress): Promise<Status> {
    const asked = { address: addressOf(server), checkedAt: this.clock.now() };
    try {
      return { ...asked, report: await ping(await this.serverAddress.locate(server)) };
    } catch (error) {
      if (isRefusal(error, addressForbidden))
        return { ...asked, reason: error.message, isForbidden: true };
      if (error instanceof Unreachable)
        return { ...asked, reason: error.message, isForbidden: false };
      throw error;
    }
  }

  /** Only a courtesy: what a name resolves to can change, so each ping is guarded too. */
  @On(settingsChanged)
  async checkHost(tx: GuildContext, { feature, changes }: SettingsChange): Promise<void> {
    if (feature !== minecraftFeature || !changes.host) return;
    this.guard.refuseIfPlainlyPrivate((await this.settings.get(tx, minecraftFeature)).host);
  }
}

function addressOf({ host, port }: ServerAddress): string {
  if (!port) return host;
  return `${isIPv6(host) ? `[${host}]` : host}:${port}`;
}
