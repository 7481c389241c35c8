import { DiscordAPIError } from '@discordjs/rest';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { type APIApplication, ApplicationFlags, Routes } from 'discord-api-types/v10';
import { Config } from '../config/config.js';
import { messageOf, StartError } from '../errors.js';
import { DiscordRest } from './discord-rest.js';

/** The bot's application, read from Discord at the start. */
@Injectable()
export class DiscordApplication implements OnModuleInit {
  id = '';
  botUserId = '';
  private flags = 0;

  constructor(
    private readonly rest: DiscordRest,
    private readonly config: Config,
  ) {}

  /** Whether Discord sends joins, leaves and member changes, and lists members. */
  get hasMembersIntent(): boolean {
    return (
      (this.flags &
        (ApplicationFlags.GatewayGuildMembers | ApplicationFlags.GatewayGuildMembersLimited)) !==
      0
    );
  }

  get hasContentIntent(): boolean {
    return (
      (this.flags &
        (ApplicationFlags.GatewayMessageContent |
          ApplicationFlags.GatewayMessageContentLimited)) !==
      0
    );
  }

  async onModuleInit(): Promise<void> {
    const application = await this.rest
      .get<APIApplication>(Routes.currentApplication())
      .catch((error: unknown) => {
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
    this.flags = application.flags;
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
