import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  Clock,
  Config,
  type GuildContext,
  RateWindowsService,
  SECOND,
  wholeNumberVariable,
} from '../../../../platform/index.js';
import { googleQuota } from '../google-sheets.errors.js';

const variables = z.object({ GOOGLE_SHEETS_QUOTA: wholeNumberVariable(12, 100_000).default(60) });

export type CallKind = 'reads' | 'writes';

export interface Usage extends Readonly<Record<CallKind, number>> {
  readonly perMinute: number;
  readonly perGuild: number;
}

/** Google counts all guilds' calls against one account, so each guild is held to a third. */
@Injectable()
export class GoogleQuotaService {
  private readonly perMinute: number;
  private readonly perGuild: number;

  constructor(
    private readonly windows: RateWindowsService,
    private readonly clock: Clock,
    config: Config,
  ) {
    this.perMinute = config.read(variables).GOOGLE_SHEETS_QUOTA;
    this.perGuild = Math.floor(this.perMinute / 3);
  }

  async take({ guildId }: GuildContext, kind: CallKind): Promise<void> {
    await this.count(`sheets:${kind}:${guildId}`, this.perGuild);
    await this.count(`sheets:${kind}`, this.perMinute);
  }

  async usage(): Promise<Usage> {
    const { perMinute, perGuild } = this;
    const used = async (kind: CallKind) =>
      Math.min(perMinute, (await this.windows.read(`sheets:${kind}`))?.used ?? 0);
    return { perMinute, perGuild, reads: await used('reads'), writes: await used('writes') };
  }

  private async count(key: string, most: number): Promise<void> {
    const { used, endsAt } = await this.windows.count(key);
    if (used <= most) return;
    const seconds = Math.max(1, Math.ceil((endsAt.getTime() - this.clock.millis()) / SECOND));
    throw googleQuota(`This minute's calls to Google are used up. Try again in ${seconds} s.`, {
      retry_after: seconds,
    });
  }
}
