import { crc32 } from 'node:zlib';
import { MINUTE, type MemberProfile } from '../../../platform/index.js';
import { MemberMap } from '../member-map.js';

/** A signal whose key is `guild:user`, or a whole guild's id. */
export const PROFILES_ERASED = 'profiles_erased';

const MAX_MEMBERS = 250_000;
/** Another process may change a row too, so nothing is trusted for longer than this. */
const TRUSTED_MS = 10 * MINUTE;

function fingerprintOf(member: MemberProfile): number {
  const { username, displayName, avatar, roleIds, isBoosting, joinedAt, tagGuildId } = member;
  return (
    crc32(
      [username, displayName, avatar, isBoosting, joinedAt, String(tagGuildId), roleIds].join(' '),
    ) | 0
  );
}

/** The profiles that this process has lately committed, so that a regular's message writes none. */
export class StoredProfiles {
  private fingerprints = new MemberMap<number>();
  private count = 0;
  private since = Date.now();

  has(guildId: string, member: MemberProfile): boolean {
    const stored = this.fingerprints.get(guildId, member.userId);
    return stored !== undefined && stored === fingerprintOf(member);
  }

  remember(guildId: string, member: MemberProfile): void {
    this.count += 1;
    this.fingerprints.set(guildId, member.userId, fingerprintOf(member));
  }

  forget(guildId: string, userId: string): void {
    this.fingerprints.delete(guildId, userId);
  }

  erased(key = ''): void {
    const [guildId = '', userId] = key.split(':');
    if (userId) this.forget(guildId, userId);
    else this.fingerprints = new MemberMap();
  }

  expire(): void {
    if (this.count < MAX_MEMBERS && Date.now() - this.since < TRUSTED_MS) return;
    this.fingerprints = new MemberMap();
    this.count = 0;
    this.since = Date.now();
  }
}
