import { type Db, type GuildEvent, inOverlappingParts } from '../../../../platform/index.js';
import type { Arrival, Departure } from '../activity.js';
import { MemberMap } from '../member-map.js';
import {
  loadPresence,
  markLeft,
  noteUnlistedLeavers,
  type MemberKey,
  saveMembers,
  type Sighting,
} from './member.store.js';
import type { StoredProfiles } from './stored-profiles.js';

export interface Comings {
  readonly arrivals: (Arrival & MemberKey)[];
  readonly departures: (Departure & MemberKey)[];
  /** Those whose roles have to be looked at. */
  readonly toReview: MemberKey[];
}

/** Stores what the events say of members. Returns who really came and went: Discord repeats itself. */
export async function applyMembers(
  db: Db,
  events: readonly GuildEvent[],
  stored: StoredProfiles,
): Promise<Comings> {
  const sightings = new MemberMap<Sighting>();
  const gone = new MemberMap<Departure & MemberKey>();
  const moves: (MemberKey & { at: number; isJoin: boolean; isBot: boolean })[] = [];

  for (const event of events) {
    const { guildId, at } = event;
    if (event.kind === 'member_left') {
      gone.set(guildId, event.userId, event);
      moves.push({ guildId, userId: event.userId, at, isJoin: false, isBot: false });
    } else if (event.kind === 'guild_available') {
      for (const member of event.guild.members)
        sightings.set(guildId, member.userId, { guildId, at, member });
    } else if (isSighting(event)) {
      const { userId, isBot } = event.member;
      sightings.set(guildId, userId, event);
      if (event.kind !== 'member_joined') continue;
      gone.delete(guildId, userId);
      moves.push({ guildId, userId, at, isJoin: true, isBot });
    }
  }

  const known = new MemberMap<{ isPresent: boolean; isBot: boolean }>();
  for (const row of await loadPresence(db, moves)) known.set(row.guildId, row.userId, row);
  const comings: Comings = { arrivals: [], departures: [], toReview: [] };
  for (const { guildId, userId, at, isJoin, isBot } of moves) {
    const before = known.get(guildId, userId);
    known.set(guildId, userId, { isPresent: isJoin, isBot: isBot || (before?.isBot ?? false) });
    if (before?.isPresent === isJoin || isBot || before?.isBot) continue;
    if (isJoin) comings.arrivals.push({ guildId, userId, at, isRejoin: before !== undefined });
    else comings.departures.push({ guildId, userId, at });
  }

  stored.expire();
  for (const { guildId, userId } of moves) stored.forget(guildId, userId);
  const news = sightings.values().filter(({ guildId, member }) => !stored.has(guildId, member));
  db.afterCommit(() => {
    for (const { guildId, member } of news)
      if (!gone.get(guildId, member.userId)) stored.remember(guildId, member);
  });

  await inOverlappingParts(
    news,
    () => 1,
    async (part) => {
      comings.toReview.push(...(await saveMembers(db, part)));
    },
  );
  await markLeft(db, gone.values());
  await noteUnlistedLeavers(db, gone.values());
  return comings;
}

/** Leaving voice is no sign of being a member: it also follows leaving the guild. */
function isSighting(event: GuildEvent): event is GuildEvent & Sighting {
  if (event.kind === 'voice') return event.member !== undefined && event.voice.channelId !== null;
  return 'member' in event;
}
