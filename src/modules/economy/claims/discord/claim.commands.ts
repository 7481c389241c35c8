import { Injectable } from '@nestjs/common';
import {
  type ArgsOf,
  Command,
  Component,
  defineCommand,
  Draws,
  type GuildContext,
  type MemberContext,
  type Message,
  type Reply,
  StandingsService,
} from '../../../../platform/index.js';
import { ClaimRulesService } from '../claim-rules.service.js';
import { claimPanel } from '../claims.feature.js';
import { ClaimsService } from '../claims.service.js';
import { claimButton, claimPanelView, claimReceipt } from './claim.views.js';

const daily = defineCommand({
  name: 'claim daily',
  description: "Collect today's points",
  access: 'member',
});
const weekly = defineCommand({
  name: 'claim weekly',
  description: "Collect this week's points for your best role",
  access: 'member',
});
const role = defineCommand({
  name: 'claim role',
  description: 'Collect the points of each of your roles',
  access: 'member',
});

@Injectable()
export class ClaimCommands {
  constructor(
    private readonly claims: ClaimsService,
    private readonly rules: ClaimRulesService,
    private readonly standings: StandingsService,
  ) {}

  @Command(daily)
  daily(ctx: MemberContext): Promise<Reply> {
    return this.claim(ctx, { kind: 'daily' });
  }

  @Command(weekly)
  weekly(ctx: MemberContext): Promise<Reply> {
    return this.claim(ctx, { kind: 'weekly' });
  }

  @Command(role)
  role(ctx: MemberContext): Promise<Reply> {
    return this.claim(ctx, { kind: 'role' });
  }

  @Component(claimButton)
  async claim(ctx: MemberContext, { kind }: ArgsOf<typeof claimButton>): Promise<Reply> {
    return claimReceipt(await this.claims.claim(ctx, ctx, kind));
  }

  @Draws(claimPanel)
  async draw(ctx: GuildContext): Promise<Message> {
    const rules = [
      ...(await this.rules.list(ctx, 'weekly')),
      ...(await this.rules.list(ctx, 'role')),
    ];
    return claimPanelView(await this.standings.of(ctx), rules);
  }
}
