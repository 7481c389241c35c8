import { Injectable } from '@nestjs/common';
import {
  Command,
  defineCommand,
  GUILD_LIMITS,
  type MemberContext,
  type Reply,
} from '../../../../platform/index.js';
import { DistributionService } from '../distribution.service.js';
import { distributionReceipt, toggleReceipt } from './rewards.views.js';

const distribute = defineCommand({
  name: 'rewards distribute',
  limit: GUILD_LIMITS.bulkChanges,
  description: 'End the cycle now and pay its winners',
  access: 'admin',
});
const toggle = defineCommand({
  name: 'rewards toggle',
  description: 'Switch automatic weekly rewards on or off',
  access: 'admin',
});

@Injectable()
export class RewardsCommands {
  constructor(private readonly distribution: DistributionService) {}

  @Command(distribute)
  async distribute(ctx: MemberContext): Promise<Reply> {
    return distributionReceipt(await this.distribution.distribute(ctx));
  }

  @Command(toggle)
  async toggle(ctx: MemberContext): Promise<Reply> {
    return toggleReceipt(await this.distribution.toggle(ctx));
  }
}
