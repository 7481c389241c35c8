import { Injectable } from '@nestjs/common';
import {
  Clock,
  type DiscordEvent,
  eventBatch,
  type GuildEvent,
  HooksService,
  On,
  onBehalfOf,
  OutboxService,
  type ShardEvent,
  SignalsService,
  StandingsService,
  type SystemContext,
} from '../../../../platform/index.js';
import { activityBatch, type GuildActivity, guildJoined, guildLeft } from '../activity.js';
import { MemberAnswersService } from '../member-lists/member-answers.service.js';
import { ListRequestsService } from '../member-lists/list-requests.service.js';
import { foldLayout } from './layout-changes.js';
import {
  channelPaths,
  missingGuilds,
  saveChannels,
  saveGuilds,
  saveRoles,
} from './layout.store.js';
import { reviewSoon } from '../roles/role-jobs.js';
import { applyMembers } from './member-changes.js';
import { withoutUntracked } from './opt-outs.js';
import { PROFILES_ERASED, StoredProfiles } from './stored-profiles.js';
import { afkChannels, loadVoice, saveVoice } from './voice.store.js';

/** Keeps the directory current from each batch, and hands what people did to the features. */
@Injectable()
export class GatewayIntakeService {
  private readonly storedProfiles = new StoredProfiles();

  constructor(
    private readonly standings: StandingsService,
    private readonly listRequests: ListRequestsService,
    private readonly memberAnswers: MemberAnswersService,
    private readonly hooks: HooksService,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
    signals: SignalsService,
  ) {
    signals.listen(PROFILES_ERASED, (key) => this.storedProfiles.erased(key));
  }

  @On(eventBatch)
  async apply(tx: SystemContext, events: readonly DiscordEvent[]): Promise<void> {
    const guildEvents: GuildEvent[] = [];
    const shardEvents: ShardEvent[] = [];
    for (const event of events) {
      if ('guildId' in event) {
        guildEvents.push(event);
        continue;
      }
      shardEvents.push(event);
      // Another process may have had the shard meanwhile, and stored other profiles.
      if (event.kind !== 'shard_pulse') this.storedProfiles.erased();
      if (event.kind !== 'shard_ready') continue;
      await this.listRequests.outdateShard(tx, event);
      for (const guildId of await missingGuilds(tx.db, event))
        guildEvents.push({ kind: 'guild_left', guildId, at: event.at });
    }

    await this.applyLayout(tx, guildEvents);
    const guilds = await this.collectActivity(tx, events, guildEvents, shardEvents);
    for (const { feature, call } of this.hooks.listeners(activityBatch)) {
      const running = guilds.filter(({ standing }) => standing.runs(feature));
      if (running.length > 0) await call(tx, running);
    }
  }

  private async applyLayout(tx: SystemContext, events: readonly GuildEvent[]): Promise<void> {
    const changes = foldLayout(events);
    const { joined, left } = await saveGuilds(tx.db, changes, this.clock.now());
    await saveChannels(tx.db, changes, this.clock.now());
    await saveRoles(tx.db, changes, this.clock.now());

    const described = changes.filter(({ info }) => info).map(({ guildId }) => guildId);
    await this.standings.changed(tx, [...described, ...left]);
    await this.listRequests.renew(tx, events, joined);
    for (const guildId of joined) await this.hooks.run(guildJoined, onBehalfOf(tx, guildId));
    for (const guildId of left) await this.hooks.run(guildLeft, onBehalfOf(tx, guildId));
  }

  private async collectActivity(
    tx: SystemContext,
    events: readonly DiscordEvent[],
    guildEvents: readonly GuildEvent[],
    shardEvents: readonly ShardEvent[],
  ): Promise<GuildActivity[]> {
    const { db } = tx;
    const { arrivals, departures, toReview } = await applyMembers(
      db,
      guildEvents,
      this.storedProfiles,
    );
    await reviewSoon(this.outbox, tx, toReview);
    await this.memberAnswers.apply(tx, guildEvents, this.storedProfiles);
    const guildIds = new Set(guildEvents.map(({ guildId }) => guildId));
    const voice = await loadVoice(db, guildIds, shardEvents);

    const posts: {
      event: GuildEvent & { kind: 'message' | 'reaction' };
      voiceChannelId: string | undefined;
    }[] = [];
    const guildByChannel = new Map<string, string>();
    for (const event of events) {
      if (event.kind !== 'message' && event.kind !== 'reaction') {
        voice.apply(event);
        continue;
      }
      posts.push({ event, voiceChannelId: voice.channelOf(event.guildId, event.member.userId) });
      guildByChannel.set(event.channelId, event.guildId);
    }
    await saveVoice(db, voice);
    for (const { occupant } of voice.stays) {
      guildIds.add(occupant.guildId);
      guildByChannel.set(occupant.channelId, occupant.guildId);
    }

    const paths = await channelPaths(db, guildByChannel);
    const afk = guildByChannel.size > 0 ? await afkChannels(db, guildIds) : new Set<string>();
    const guilds = new Map<string, GuildActivity>();
    for (const [guildId, standing] of await this.standings.many(tx, guildIds)) {
      guilds.set(guildId, {
        guildId,
        standing,
        messages: [],
        reactions: [],
        voice: [],
        arrivals: [],
        departures: [],
      });
    }

    for (const { event, voiceChannelId } of posts) {
      const { guildId, member, messageId, channelId, at } = event;
      const isInVoice = voiceChannelId !== undefined && !afk.has(voiceChannelId);
      const post = {
        member,
        messageId,
        channelId,
        channelPath: paths.get(channelId) ?? [channelId],
        at,
        isInVoice,
      };
      if (event.kind === 'message') guilds.get(guildId)?.messages.push(post);
      else guilds.get(guildId)?.reactions.push({ ...post, authorId: event.authorId });
    }
    for (const { occupant, ...stay } of voice.stays) {
      const { guildId, channelId } = occupant;
      const channelPath = paths.get(channelId) ?? [channelId];
      guilds
        .get(guildId)
        ?.voice.push({ ...occupant, ...stay, channelPath, isAfk: afk.has(channelId) });
    }
    for (const arrival of arrivals) guilds.get(arrival.guildId)?.arrivals.push(arrival);
    for (const departure of departures) guilds.get(departure.guildId)?.departures.push(departure);
    return [...guilds.values()].map(withoutUntracked);
  }
}
