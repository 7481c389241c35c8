import { ChannelType } from 'discord-api-types/v10';
import { GuildDirectoryService } from '../../modules/core/guilds/index.js';
import { TicketClosingService } from '../../modules/support/tickets/index.js';
import { DESK, idOfNamed } from '../support-desk.js';
import { until } from '../until.js';
import type { Seed, Stage } from './stage.js';

async function openTicket(
  stage: Stage,
  index: number,
  categoryId: string,
  topic: string,
  lines: string[],
) {
  const { guild } = stage.demo;
  const userId = stage.member(index);
  const ticket = await stage.api<{ id: string; channel_id: string }>('POST', 'tickets', {
    user_id: userId,
    category_id: categoryId,
    topic,
  });
  const channel = guild.channels.get(ticket.channel_id);
  for (const [turn, line] of lines.entries())
    (turn % 2 ? guild.owner : guild.members.get(userId))?.says(line, channel);
  return { ...ticket, userId };
}

async function seatInVoice({ app, ctx, demo: { guild } }: Stage, userIds: string[]): Promise<void> {
  const lounge = guild.channels.values().find(({ type }) => type === ChannelType.GuildVoice);
  if (lounge) for (const userId of userIds) guild.members.get(userId)?.joinsVoice(lounge);
  await until(async () => {
    const states = await app.get(GuildDirectoryService).voiceStates(ctx);
    return userIds.every((userId) => states.some((state) => state.userId === userId));
  });
}

export const seed: Seed = async (stage) => {
  const { guild } = stage.demo;
  const channel = (name: string) => idOfNamed(guild.channels, name);
  const staff_role_ids = [idOfNamed(guild.roles, DESK.role)];
  await stage.api('PATCH', 'settings/tickets', {
    staff_role_ids,
    discord_category_id: channel(DESK.category),
    panel_channel_id: channel(DESK.panel),
    log_channel_id: channel(DESK.log),
    transcript_channel_id: channel(DESK.log),
  });
  const general = await stage.api('POST', 'ticket-categories', {
    name: 'General',
    emoji: '💬',
    description: 'Any question',
  });
  const prizes = await stage.api('POST', 'ticket-categories', {
    name: 'Prizes',
    emoji: '🎁',
    description: 'A reward that has not arrived',
    requires_topic: true,
  });
  await stage.api('PUT', 'ticket-panel', { channel_id: channel(DESK.panel) });

  const solved = await openTicket(stage, 4, prizes.id, 'My voucher code is refused', [
    'The shop says that the code is **used**.',
    'Sorry! A new one is on its way.',
    'That one works, thanks.',
  ]);
  await stage.api('PATCH', `tickets/${solved.id}`, { claimed_by: guild.ownerId });
  await stage.api('POST', `tickets/${solved.id}/closure`, { reason: 'Sent a new code' });
  await stage.app
    .get(TicketClosingService)
    .rate({ ...stage.ctx, actor: { type: 'member', id: solved.userId } }, solved.id, 5);

  const urgent = await openTicket(stage, 5, general.id, 'Someone is posing as a moderator', [
    'They asked me for my password.',
  ]);
  await stage.api('PATCH', `tickets/${urgent.id}`, {
    priority: 'urgent',
    claimed_by: guild.ownerId,
  });
  await openTicket(stage, 6, prizes.id, "Last week's role is missing", [
    'I came second, but I have no Silver role.',
  ]);

  await stage.api('PATCH', 'settings/voice_queue', {
    enabled: true,
    staff_role_ids,
    voice_channel_id: channel(DESK.voice),
    notify_channel_id: channel(DESK.log),
  });
  await seatInVoice(stage, [stage.member(1), stage.member(2)]);
  await stage.api('POST', 'voice-queue/entries', {
    user_id: stage.member(1),
    topic: 'My microphone is too quiet',
  });
  await stage.api('POST', 'voice-queue/entries', { user_id: stage.member(2) });
};
