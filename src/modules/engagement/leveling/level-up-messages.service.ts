import { randomInt } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import {
  createdAt,
  DiscordCdnClient,
  escapeText,
  formatCount,
  type GuildContext,
  memberName,
  type Message,
  MessengerService,
  MINUTE,
  SECOND,
  StandingsService,
  timeTag,
  userMention,
} from '../../../platform/index.js';
import { GuildDirectoryService } from '../../core/guilds/index.js';
import { type Announcement, levelingFeature } from './leveling.feature.js';
import { LevelsService } from './levels.service.js';

/** A notice that waits gives way to the member's next one, and after this it is dropped. */
const LAPSES_AFTER_MS = 10 * MINUTE;

/** In one pass, so that a name which holds a placeholder stays as it is. */
function fill(
  { text, embed }: Announcement,
  values: ReadonlyMap<string, string>,
  picture: string | undefined,
): Message {
  const filled = (template?: string): string | undefined =>
    template?.replace(/\{(\w+)\}/g, (whole, name: string) => values.get(name) ?? whole);
  const color = embed?.color ? Number.parseInt(embed.color.slice(1), 16) : undefined;
  const thumbnail = picture ? { url: picture } : undefined;
  return {
    content: filled(text),
    embeds: embed
      ? [{ title: filled(embed.title), description: filled(embed.description), color, thumbnail }]
      : [],
  };
}

@Injectable()
export class LevelUpMessagesService {
  constructor(
    private readonly levels: LevelsService,
    private readonly directory: GuildDirectoryService,
    private readonly messenger: MessengerService,
    private readonly standings: StandingsService,
    private readonly cdn: DiscordCdnClient,
  ) {}

  /** `where` is the channel in which it happened, if it happened in one. */
  async announce(tx: GuildContext, userId: string, where: string | undefined): Promise<void> {
    const standing = await this.standings.of(tx);
    const settings = standing.settings(levelingFeature);
    const channelId = settings.announce_channel_id ?? where;
    const template = settings.announcements[randomInt(settings.announcements.length)];
    const { participate, pinged } = await this.levels.preferencesOf(tx, userId);
    if (!settings.announce || !channelId || !template || !participate) return;

    const { level, xp, rank } = await this.levels.of(tx, userId);
    const member = await this.directory.member(tx, userId);
    const values = new Map([
      ['mention', userMention(userId)],
      ['name', memberName(member ?? { userId })],
      ['username', memberName({ userId, displayName: member?.username })],
      ['id', userId],
      ['joined', member?.joinedAt ? timeTag(member.joinedAt, 'D') : '–'],
      ['created', timeTag(createdAt(userId), 'D')],
      ['server', escapeText(standing.tenant.name)],
      ['server_id', tx.guildId],
      ['level', formatCount(level)],
      ['xp', formatCount(xp)],
      ['rank', rank === null ? '–' : formatCount(rank)],
    ]);
    const deleteAfterMs =
      settings.announce_delete_seconds > 0 ? settings.announce_delete_seconds * SECOND : undefined;
    const message = {
      ...fill(template, values, await this.pictureFor(tx, template, userId, member?.avatar)),
      mentions: { users: pinged ? [userId] : [] },
      isReadAloud: settings.announce_aloud,
    };
    await this.messenger.post(tx, channelId, message, {
      what: 'A level-up notice',
      key: `level-up:${userId}`,
      lapsesAfterMs: LAPSES_AFTER_MS,
      fallbackChannelId: where,
      deleteAfterMs,
    });
  }

  private async pictureFor(
    tx: GuildContext,
    { embed }: Announcement,
    userId: string,
    avatar: string | null | undefined,
  ): Promise<string | undefined> {
    if (embed?.picture === 'member') return this.cdn.avatarUrl(userId, avatar);
    if (embed?.picture !== 'server') return undefined;
    const { icon } = await this.directory.guild(tx);
    return icon ? this.cdn.iconUrl(tx.guildId, icon) : undefined;
  }
}
