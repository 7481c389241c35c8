import { Controller, Get, Param, Query, Redirect } from '@nestjs/common';
import { z } from 'zod';
import {
  allOptions,
  CommandTable,
  Ctx,
  DiscordApplication,
  GUILD,
  type GuildContext,
  id,
  listOf,
  Operation,
  render,
  Standings,
  TIERS,
} from '../../platform/index.js';
import { INVITE_PERMISSIONS } from '../guilds/index.js';
import { type Preview, PREVIEWS, Previews } from './previews.js';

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

const preview = z
  .object({
    embeds: z.array(z.looseObject({})).meta({ description: "In Discord's embed format." }),
  })
  .meta({ id: 'EmbedPreview' });

@Controller()
export class InviteController {
  constructor(
    private readonly application: DiscordApplication,
    private readonly table: CommandTable,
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
      options: Object.entries(allOptions(spec)).map(([name, { definition }]) => ({
        name,
        description: definition.description,
        required: definition.required ?? false,
      })),
    }));
    return { data, next_cursor: null };
  }
}

@Controller(`${GUILD}/embed-previews`)
export class PreviewsController {
  constructor(
    private readonly previews: Previews,
    private readonly standings: Standings,
  ) {}

  @Get(':embed')
  @Operation({
    id: 'getEmbedPreview',
    summary: 'Preview the leaderboard, announcement or rich list',
    access: 'read',
    tier: 'starter',
    reply: preview,
  })
  async get(
    @Ctx() ctx: GuildContext,
    @Param('embed', { schema: z.enum(PREVIEWS) }) which: Preview,
  ) {
    const { body } = render(
      { embeds: [await this.previews.of(ctx, which)] },
      await this.standings.of(ctx),
    );
    return { embeds: (body.embeds ?? []).map((embed) => ({ ...embed })) };
  }
}
