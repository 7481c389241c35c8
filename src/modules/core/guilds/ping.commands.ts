import { Injectable } from '@nestjs/common';
import {
  Command,
  defineCommand,
  type MemberContext,
  type Reply,
  success,
} from '../../../platform/index.js';
import { GuildDirectoryService } from './guild-directory.service.js';

const ping = defineCommand({
  name: 'ping',
  description: 'Check that the bot is listening',
  access: 'member',
});

@Injectable()
export class PingCommands {
  constructor(private readonly directory: GuildDirectoryService) {}

  @Command(ping)
  async ping(ctx: MemberContext): Promise<Reply> {
    const startedAt = performance.now();
    await this.directory.guild(ctx);
    return success(
      'Pong',
      `The database answered in ${Math.ceil(performance.now() - startedAt)} ms.`,
    );
  }
}
