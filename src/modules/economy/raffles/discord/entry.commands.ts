import { Injectable } from '@nestjs/common';
import {
  type ArgsOf,
  Component,
  Draws,
  type GuildContext,
  isRefusal,
  type MemberContext,
  type Message,
  type Reply,
  toHundredths,
} from '../../../../platform/index.js';
import { RaffleEntriesService } from '../raffle-entries.service.js';
import { followRequired } from '../raffles.errors.js';
import { rafflePanel } from '../raffles.feature.js';
import { RafflesService } from '../raffles.service.js';
import {
  enterButton,
  followPrompt,
  ownEntryButton,
  ownEntryView,
  proofButton,
  proofView,
  raffleView,
} from './raffle.views.js';

/** The raffle's panel and its buttons. */
@Injectable()
export class EntryCommands {
  constructor(
    private readonly raffles: RafflesService,
    private readonly entries: RaffleEntriesService,
  ) {}

  @Draws(rafflePanel)
  async draw(ctx: GuildContext, raffleId: string): Promise<Message> {
    const raffle = await this.raffles.find(ctx, raffleId);
    return raffleView(raffle, raffle.seed ? await this.entries.winners(ctx, raffleId) : []);
  }

  @Component(enterButton)
  async enter(ctx: MemberContext, { raffleId, cost }: ArgsOf<typeof enterButton>): Promise<Reply> {
    try {
      return ownEntryView(await this.entries.enter(ctx, raffleId, ctx, toHundredths(cost)));
    } catch (error) {
      if (!isRefusal(error, followRequired)) throw error;
      return followPrompt(error.message, String(error.extra.link_url));
    }
  }

  @Component(ownEntryButton)
  async own(ctx: MemberContext, { raffleId }: ArgsOf<typeof ownEntryButton>): Promise<Reply> {
    return ownEntryView(await this.entries.of(ctx, raffleId, ctx.userId));
  }

  @Component(proofButton)
  async proof(ctx: MemberContext, { raffleId }: ArgsOf<typeof proofButton>): Promise<Reply> {
    return proofView(await this.entries.proof(ctx, raffleId));
  }
}
