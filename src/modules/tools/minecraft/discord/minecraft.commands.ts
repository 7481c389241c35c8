import { Injectable } from '@nestjs/common';
import {
  card,
  Command,
  defineCommand,
  type MemberContext,
  type Message,
} from '../../../../platform/index.js';
import { playersCard, statusCard } from './minecraft.views.js';
import { ServerStatusService } from '../server-status.service.js';

const status = defineCommand({
  name: 'minecraft status',
  description: 'See whether the Minecraft server is up, and how full it is',
  access: 'member',
  audience: 'public',
});
const onlinePlayers = defineCommand({
  name: 'minecraft onlineplayers',
  description: 'List who is on the Minecraft server',
  access: 'member',
  audience: 'public',
});

@Injectable()
export class MinecraftCommands {
  constructor(private readonly servers: ServerStatusService) {}

  @Command(status)
  async status(ctx: MemberContext): Promise<Message> {
    return card(statusCard(await this.servers.status(ctx), ctx.standing));
  }

  @Command(onlinePlayers)
  async onlinePlayers(ctx: MemberContext): Promise<Message> {
    return card(playersCard(await this.servers.status(ctx)));
  }
}
