import { Injectable } from '@nestjs/common';
import {
  accessOf,
  admitMember,
  ChannelDeliveryService,
  CommandTableService,
  type GuildContext,
  id,
  InteractionRouterService,
  type MemberContext,
  type Message,
  needToPost,
  ObstaclesService,
  On,
  parseInput,
  ProblemsService,
  type Reply,
  roleMention,
  ScopesService,
  type Standing,
  StandingsService,
  success,
  textCommandTyped,
  textCommandWords,
  type TypedLine,
} from '../../../platform/index.js';
import { GuildDirectoryService } from '../../core/guilds/index.js';
import { RoleChangesService } from '../roles/index.js';
import { readPicking, readTeams } from './grammar.js';
import { textCommandsFeature } from './text-commands.feature.js';

/** Each word with the slash command whose gate it passes, and whose options it fills. */
const WORDS = new Map([
  ['random', { command: 'random pick', read: readPicking }],
  ['weighted', { command: 'random weighted', read: readPicking }],
  ['teams', { command: 'random teams', read: readTeams }],
  ['threadrole', { command: 'role thread', read: undefined }],
]);

@Injectable()
export class TextCommandsService {
  constructor(
    private readonly table: CommandTableService,
    private readonly router: InteractionRouterService,
    private readonly roleChanges: RoleChangesService,
    private readonly directory: GuildDirectoryService,
    private readonly delivery: ChannelDeliveryService,
    private readonly obstacles: ObstaclesService,
    private readonly problems: ProblemsService,
    private readonly standings: StandingsService,
    private readonly scopes: ScopesService,
  ) {}

  @On(textCommandWords)
  words(): string[] {
    return [...WORDS.keys()];
  }

  @On(textCommandTyped)
  async answer(line: TypedLine): Promise<void> {
    const { guildId, userId, messageId, channelId, text } = line;
    const scope = this.scopes.guild(
      guildId,
      { type: 'member', id: userId },
      `message:${messageId}`,
    );
    const standing = (await this.standings.many(scope, [guildId])).get(guildId);
    if (!standing?.runs(textCommandsFeature)) return;
    const { prefix } = standing.settings(textCommandsFeature);
    if (!text.startsWith(prefix)) return;
    const [, word = '', typed = ''] = /^(\S+)\s*(.*)$/s.exec(text.slice(prefix.length)) ?? [];
    if (!WORDS.has(word.toLowerCase())) return;
    const obstacle = await this.obstacles.find(scope, needToPost(channelId));
    if (obstacle) return this.problems.raise(scope, obstacle, 'A text command was not answered.');
    if (!(await this.router.isFirstDelivery(scope, messageId))) return;

    const ctx = await this.contextOf(scope, standing, line);
    const reply = await this.run(ctx, word.toLowerCase(), typed).catch((error: unknown) =>
      this.router.explain(error, `text command ${word}`, guildId),
    );
    if ('modal' in reply || 'update' in reply) return;
    // Not through the outbox: the reply repeats the member's text, which must not be stored.
    await this.delivery.post(ctx, channelId, reply, messageId);
  }

  private async run(ctx: MemberContext, word: string, typed: string): Promise<Reply> {
    const { command = '', read } = WORDS.get(word) ?? {};
    const handler = this.table.commands.get(command);
    if (!handler) throw new Error(`There is no /${command}.`);
    admitMember(ctx, handler.feature, handler.entry.spec);
    if (!read) return this.threadRole(ctx, typed);
    return handler.entry.run(handler.instance, ctx, new Map(Object.entries(read(typed))), {});
  }

  private async threadRole(ctx: MemberContext, typed: string): Promise<Message> {
    const roleId = parseInput(id, typed.trim().replace(/^<@&(\d+)>$/, '$1'), 'role');
    const { channelId } = ctx;
    await this.roleChanges.start(ctx, {
      kind: 'thread',
      roleId,
      channelId,
      progressChannelId: channelId,
    });
    return success('Started', `Everyone in this thread gets ${roleMention(roleId)}.`);
  }

  /** A message, unlike an interaction, comes without its author's permissions. */
  private async contextOf(
    scope: GuildContext,
    standing: Standing,
    { userId, channelId, roleIds }: TypedLine,
  ): Promise<MemberContext> {
    const permissions = (await this.directory.authorityOf(scope, userId, roleIds)).permissions();
    const access = accessOf({ permissions: String(permissions), roles: roleIds }, standing);
    return { ...scope, standing, userId, channelId, roleIds, access };
  }
}
