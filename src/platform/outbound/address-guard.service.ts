import { isIP } from 'node:net';
import { Injectable } from '@nestjs/common';
import ipaddr from 'ipaddr.js';
import { z } from 'zod';
import { Config } from '../config/config.js';
import { choiceVariable } from '../config/environment.js';
import { defineRefusal } from '../errors.js';
import { HostResolverService } from './host-resolver.service.js';

export const addressForbidden = defineRefusal(
  'address_forbidden',
  'unprocessable',
  'That address may not be called',
);

const variables = z.object({
  GALVAN_ALLOW_PRIVATE_URLS: choiceVariable(['true', 'false']).default('false'),
});

const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');

/** Ranges that embed an IPv4 address, such as NAT64 and 6to4, count as private too. */
export function isPublicAddress(address: string): boolean {
  const parsed = ipaddr.parse(address);
  return parsed.range() === 'unicast' && (parsed.kind() === 'ipv4' || parsed.match(GLOBAL_IPV6));
}

/** Decides which addresses a tenant may have Galvan call. It opens no connection itself. */
@Injectable()
export class AddressGuardService {
  private readonly allowsPrivate: boolean;

  constructor(
    private readonly resolver: HostResolverService,
    config: Config,
  ) {
    this.allowsPrivate = config.read(variables).GALVAN_ALLOW_PRIVATE_URLS === 'true';
  }

  /** The IP addresses to dial, which are none while the name does not resolve. */
  async admit({ protocol, hostname, username, password }: URL): Promise<string[]> {
    if (protocol !== 'https:' && !(protocol === 'http:' && this.allowsPrivate)) {
      throw addressForbidden('The address must start with https://.');
    }
    if (username || password) throw addressForbidden('The address must hold no user or password.');

    return this.admitHost(hostname.replace(/^\[|\]$/g, ''));
  }

  /** The same for a bare name or IP address, whatever the protocol. */
  async admitHost(host: string): Promise<string[]> {
    this.refuseIfPlainlyPrivate(host);
    const addresses = isIP(host) ? [host] : await this.resolver.resolve(host, this.allowsPrivate);
    if (!this.allowsPrivate && !addresses.every(isPublicAddress)) throw privateAddress(host);
    return addresses;
  }

  /** What can be told without a look-up, and so under a lock. It does not admit the host. */
  refuseIfPlainlyPrivate(host: string): void {
    const isPrivate = isIP(host) ? !isPublicAddress(host) : /(^|\.)localhost\.?$/i.test(host);
    if (isPrivate && !this.allowsPrivate) throw privateAddress(host);
  }
}

function privateAddress(host: string): Error {
  return addressForbidden(
    `${host} is not on the public internet. Only the operator can allow private addresses.`,
  );
}
