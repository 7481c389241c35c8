import { Injectable } from '@nestjs/common';
import {
  type APIGuildScheduledEvent,
  GatewayDispatchEvents,
  GuildScheduledEventStatus as Status,
  Routes,
} from 'discord-api-types/v10';
import { sql } from 'kysely';
import {
  card,
  channelMention,
  defineRefusal,
  dispatched,
  escapeText,
  type GuildContext,
  GuildRestClient,
  HOUR,
  isRejection,
  linkButton,
  type Message,
  MessengerService,
  notFound,
  On,
  onBehalfOf,
  row,
  SettingsService,
  StandingsService,
  type SystemContext,
  timeTag,
} from '../../../platform/index.js';
import { eventNoticesFeature } from './event-notices.feature.js';
import { VisibilityService } from '../../core/guilds/index.js';

export const noNoticeChannel = defineRefusal(
  'notice_channel_unset',
  'conflict',
  'No notice channel',
);

function notice(event: APIGuildScheduledEvent): Message {
  const startsAt = new Date(event.scheduled_start_time);
  const where = event.channel_id
    ? channelMention(event.channel_id)
    : escapeText(event.entity_metadata?.location ?? 'To be announced');
  return card(
    {
      author: { name: event.status === Status.Active ? 'Happening now' : 'Upcoming event' },
      title: escapeText(event.name),
      description: escapeText(event.description ?? ''),
      fields: [
        { name: 'When', value: `${timeTag(startsAt, 'f')} (${timeTag(startsAt)})`, inline: true },
        { name: 'Where', value: where, inline: true },
      ],
    },
    row(linkButton(`https://discord.com/events/${event.guild_id}/${event.id}`, 'Open the event')),
  );
}

@Injectable()
export class EventNoticesService {
  constructor(
    private readonly rest: GuildRestClient,
    private readonly messenger: MessengerService,
    private readonly settings: SettingsService,
    private readonly standings: StandingsService,
    private readonly visibility: VisibilityService,
  ) {}

  async list(ctx: GuildContext): Promise<APIGuildScheduledEvent[]> {
    const hidden = await this.visibility.hiddenFromActor(ctx);
    try {
      const route = Routes.guildScheduledEvents(ctx.guildId);
      const events = await this.rest.get<APIGuildScheduledEvent[]>(ctx, route);
      return events.filter((event) => !event.channel_id || !hidden.includes(event.channel_id));
    } catch (error) {
      throw isRejection(error) ? notFound('The bot is not in this server.') : error;
    }
  }

  /** Posts a notice for the event with this id or name, and tells where. */
  async notify(
    ctx: GuildContext,
    idOrName: string,
  ): Promise<{ eventId: string; channelId: string }> {
    const { channel_id: channelId } = await this.settings.get(ctx, eventNoticesFeature);
    if (!channelId)
      throw noNoticeChannel('Pick a notice channel first, under Event notices in /settings.');
    const event = (await this.list(ctx)).find(
      ({ id, name }) => id === idOrName || name.toLowerCase() === idOrName.trim().toLowerCase(),
    );
    if (!event) throw notFound('This server has no scheduled event with that name or id.');

    await this.messenger.postOrRefuse(ctx, channelId, notice(event), 'A notice of an event');
    return { eventId: event.id, channelId };
  }

  @On(dispatched(GatewayDispatchEvents.GuildScheduledEventCreate))
  created(tx: SystemContext, { d }: { d: APIGuildScheduledEvent }): Promise<void> {
    return this.announce(onBehalfOf(tx, d.guild_id), d, 'announce_new');
  }

  @On(dispatched(GatewayDispatchEvents.GuildScheduledEventUpdate))
  async updated(tx: SystemContext, { d }: { d: APIGuildScheduledEvent }): Promise<void> {
    if (d.status === Status.Active)
      await this.announce(onBehalfOf(tx, d.guild_id), d, 'announce_start');
  }

  private async announce(
    tx: GuildContext,
    event: APIGuildScheduledEvent,
    when: 'announce_new' | 'announce_start',
  ): Promise<void> {
    const standing = (await this.standings.many(tx, [tx.guildId])).get(tx.guildId);
    const settings = standing?.runs(eventNoticesFeature)
      ? standing.settings(eventNoticesFeature)
      : undefined;
    if (!settings?.channel_id || !settings[when]) return;
    // Discord shows an event in a private channel only to those who can see the channel.
    if (event.channel_id) {
      const hidden = await this.visibility.hiddenFromReaders(tx, settings.channel_id);
      if (hidden.includes(event.channel_id)) return;
    }

    const isFirst = await tx.db.run(sql`
      insert into scheduled_event_notices (guild_id, event_id, status, starts_at)
      values (${tx.guildId}, ${event.id}, ${event.status}, ${event.scheduled_start_time})
      on conflict do nothing`);
    if (isFirst)
      await this.messenger.post(tx, settings.channel_id, notice(event), {
        what: 'A notice of an event',
        lapsesAfterMs: HOUR,
      });
  }
}
