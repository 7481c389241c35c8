import { DiscordAPIError } from 'discord.js';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import {
  type APIApplication,
  ApplicationFlags as Flag,
  GatewayIntentBits as Intent,
  Routes,
} from 'discord-api-types/v10';
import { Config } from '../config/config.js';
import { messageOf, StartError } from '../errors.js';
import { DiscordRestClient } from './discord-rest.client.js';

function intentsOf(flags: number): number {
  const members = Flag.GatewayGuildMembers | Flag.GatewayGuildMembersLimited;
  const content = Flag.GatewayMessageContent | Flag.GatewayMessageContentLimited;
  return (
    (flags & members ? Intent.GuildMembers : 0) | (flags & content ? Intent.MessageContent : 0)
  );
}

/** The bot's application, read from Discord at the start. */
@Injectable()
export class DiscordApplicationService implements OnModuleInit {
  id = '';
  botUserId = '';
  /** Those that can be used. They can change while the process runs, so keep no copy. */
  privilegedIntents = 0;

  constructor(
    private readonly rest: DiscordRestClient,
    private readonly config: Config,
  ) {}

  /** Whether Discord sends joins, leaves and member changes, and lists members. */
  get hasMembersIntent(): boolean {
    return (this.privilegedIntents & Intent.GuildMembers) !== 0;
  }

  get hasContentIntent(): boolean {
    return (this.privilegedIntents & Intent.MessageContent) !== 0;
  }

  /** The privileged intents that the application's flags claim at this moment. */
  async readGrantedIntents(): Promise<number> {
    return intentsOf((await this.read()).flags);
  }

  async onModuleInit(): Promise<void> {
    const application = await this.read().catch((error: unknown) => {
      throw new StartError(this.explain(error));
    });

    const expected = this.config.variables.DISCORD_APPLICATION_ID;
    if (expected && expected !== application.id) {
      throw new StartError(
        `DISCORD_APPLICATION_ID is not the token's application, which is ${application.id}.`,
      );
    }
    this.id = application.id;
    this.botUserId = application.bot?.id ?? application.id;
    this.privilegedIntents = intentsOf(application.flags);
  }

  private read(): Promise<APIApplication> {
    return this.rest.get(Routes.currentApplication(), { headers: { 'cache-control': 'no-cache' } });
  }

  private explain(error: unknown): string {
    const { isProxied } = this.rest;
    if (!(error instanceof DiscordAPIError && error.status === 401)) {
      const variable = isProxied ? 'GALVAN_PROXY_URL' : 'DISCORD_API_URL';
      return `${variable} does not answer: ${messageOf(error)}.`;
    }
    return isProxied
      ? `The proxy said no: ${error.message}.`
      : 'DISCORD_TOKEN was refused by Discord.';
  }
}
