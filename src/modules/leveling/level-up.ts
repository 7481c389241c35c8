import { randomInt } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import {
  escapeText,
  formatCount,
  type GuildContext,
  memberName,
  type Message,
  Messenger,
  SECOND,
  Standings,
  userMention,
} from '../../platform/index.js';
import { Directory } from '../guilds/index.js';
import { type Announcement, levelingFeature } from './leveling.feature.js';
import { Levels } from './levels.js';

/** In one pass, so that a name which holds a placeholder stays as it is. */
function fill({ text, embed }: Announcement, values: ReadonlyMap<string, string>): Message {
  const filled = (template?: string): string | undefined =>
    template?.replace(/\{(\w+)\}/g, (whole, name: string) => values.get(name) ?? whole);
  const color = embed?.color ? Number.parseInt(embed.color.slice(1), 16) : undefined;
  return {
    content: filled(text),
    embeds: embed
      ? [{ title: filled(embed.title), description: filled(embed.description), color }]
      : [],
  };
}

@Injectable()
export class LevelUpMessages {
  constructor(
    private readonly levels: Levels,
    private readonly directory: Directory,
    private readonly messenger: Messenger,
    private readonly standings: Standings,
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
    const values = new Map([
      ['mention', userMention(userId)],
      ['name', memberName((await this.directory.member(tx, userId)) ?? { userId })],
      ['server', escapeText(standing.tenant.name)],
      ['level', formatCount(level)],
      ['xp', formatCount(xp)],
      ['rank', rank === null ? '–' : formatCount(rank)],
    ]);
    const deleteAfterMs =
      settings.announce_delete_seconds > 0 ? settings.announce_delete_seconds * SECOND : undefined;
    const message = { ...fill(template, values), mentions: { users: pinged ? [userId] : [] } };
    await this.messenger.post(tx, channelId, message, { fallbackChannelId: where, deleteAfterMs });
  }
}
