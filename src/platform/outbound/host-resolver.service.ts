import type { SrvRecord } from 'node:dns';
import { lookup, Resolver } from 'node:dns/promises';
import { Injectable } from '@nestjs/common';

@Injectable()
export class HostResolverService {
  private readonly dns = new Resolver({ timeout: 2000, tries: 2 });

  /**
   * Nothing, for a name that does not resolve. The system's own look-up also knows local names,
   * but a slow name holds one of four shared threads, so only private networks get it.
   */
  async resolve(host: string, withLocalNames: boolean): Promise<string[]> {
    const questions = withLocalNames
      ? [lookup(host, { all: true }).then((found) => found.map(({ address }) => address))]
      : [this.dns.resolve4(host), this.dns.resolve6(host)];
    const answers = await Promise.allSettled(questions);
    return answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value : []));
  }

  /** Nothing, for a name without SRV records. Their targets are as untrusted as the name. */
  services(name: string): Promise<SrvRecord[]> {
    return this.dns.resolveSrv(name).catch(() => []);
  }
}
