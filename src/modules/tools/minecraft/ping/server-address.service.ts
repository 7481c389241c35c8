import type { SrvRecord } from 'node:dns';
import { isIP } from 'node:net';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  AddressGuardService,
  Config,
  HostResolverService,
  Unreachable,
} from '../../../../platform/index.js';
import type { Target } from './ping.js';

const DEFAULT_PORT = 25_565;

const variables = z.object({
  MINECRAFT_ROUTER_URL: z
    .url({ protocol: /^tcp$/, error: 'must be an address such as tcp://127.0.0.1:25565' })
    .transform((url) => new URL(url))
    .optional(),
});

/** As a guild set it. Port 0 is none. */
export interface ServerAddress {
  readonly host: string;
  readonly port: number;
}

/** Finds what to dial, as the game does. Whatever a name leads to must pass the guard. */
@Injectable()
export class ServerAddressService {
  private readonly router: URL | undefined;

  constructor(
    private readonly guard: AddressGuardService,
    private readonly resolver: HostResolverService,
    config: Config,
  ) {
    this.router = config.read(variables).MINECRAFT_ROUTER_URL;
  }

  async locate({ host, port }: ServerAddress): Promise<Target> {
    this.guard.refuseIfPlainlyPrivate(host);
    if (this.router) {
      const address = this.router.hostname.replace(/^\[|\]$/g, '');
      return { address, port: Number(this.router.port) || DEFAULT_PORT, name: host };
    }

    const record = port || isIP(host) ? undefined : await this.serviceRecord(host);
    const name = record?.name ?? host;
    const [address] = await this.guard.admitHost(name);
    if (!address) throw new Unreachable(`The name ${name} does not resolve.`);
    return { address, port: record?.port ?? (port || DEFAULT_PORT), name: host };
  }

  /** The lowest priority wins, then the greatest weight. */
  private async serviceRecord(host: string): Promise<SrvRecord | undefined> {
    const records = await this.resolver.services(`_minecraft._tcp.${host}`);
    return records
      .filter(({ name, port }) => port > 0 && name !== '' && name !== '.')
      .sort((a, b) => a.priority - b.priority || b.weight - a.weight)[0];
  }
}
