import { Controller, Get, Query, Redirect } from '@nestjs/common';
import { z } from 'zod';
import {
  allOptions,
  CommandTableService,
  DiscordApplicationService,
  id,
  listOf,
  Operation,
  TIERS,
} from '../../../../platform/index.js';
import { INVITE_PERMISSIONS } from '../../../core/guilds/index.js';

const inviteQuery = z.object({
  guild_id: id.optional().meta({ description: 'The server to offer first.' }),
});

const commandList = listOf(
  'Command',
  z.object({
    name: z.string().meta({ examples: ['points balance'] }),
    description: z.string(),
    module: z.string(),
    tier: z.enum(TIERS),
    access: z.enum(['member', 'moderator', 'admin', 'administrator']),
    aliases: z.array(z.string()),
    options: z.array(
      z.object({ name: z.string(), description: z.string(), required: z.boolean() }),
    ),
  }),
);

@Controller()
export class InviteController {
  constructor(
    private readonly application: DiscordApplicationService,
    private readonly table: CommandTableService,
  ) {}

  @Get('invite')
  @Redirect()
  @Operation({
    id: 'inviteBot',
    summary: "Redirect to Discord's page for adding the bot",
    access: 'public',
    status: 302,
  })
  invite(@Query({ schema: inviteQuery }) query: z.infer<typeof inviteQuery>) {
    const parameters = new URLSearchParams({
      client_id: this.application.id,
      scope: 'bot applications.commands',
      permissions: String(INVITE_PERMISSIONS),
      integration_type: '0',
    });
    if (query.guild_id) parameters.set('guild_id', query.guild_id);
    return { url: `https://discord.com/oauth2/authorize?${String(parameters)}` };
  }

  @Get('v1/commands')
  @Operation({
    id: 'listCommands',
    summary: "List the bot's commands",
    access: 'public',
    reply: commandList,
  })
  commands() {
    const data = [...this.table.commands.values()].map(({ feature, entry: { spec } }) => ({
      name: spec.name,
      description: spec.description,
      module: feature.id,
      tier: spec.tier ?? feature.tier,
      access: spec.access,
      aliases: [...(spec.aliases ?? [])],
      options: Object.entries(allOptions(spec)).map(([name, { description, isRequired }]) => ({
        name,
        description,
        required: isRequired,
      })),
    }));
    return { data, next_cursor: null };
  }
}
