import { MINUTE, type MemberProfile } from '../../../../platform/index.js';
import { MemberMap } from '../member-map.js';

/** A signal whose key is `guild:user`, or a whole guild's id. */
export const PROFILES_ERASED = 'profiles_erased';

const FNV_PRIME = 16_777_619;
const MAX_MEMBERS = 250_000;
/** Another process may change a row too, so nothing is trusted for longer than this. */
const TRUSTED_MS = 10 * MINUTE;

/** FNV-1a, written out because it runs for every message and must allocate nothing. */
function mix(hash: number, text: string | null | undefined): number {
  let mixed = Math.imul(hash ^ (text?.length ?? (text === null ? -1 : -2)), FNV_PRIME);
  for (let index = 0; text && index < text.length; index += 1)
    mixed = Math.imul(mixed ^ text.charCodeAt(index), FNV_PRIME);
  return mixed;
}

function fingerprintOf(member: MemberProfile): number {
  const flags = Number(member.isBoosting) + (member.isPending ? 2 : 0);
  const names = mix(mix(mix(flags, member.timedOutUntil), member.username), member.displayName);
  return member.roleIds.reduce(
    mix,
    mix(mix(mix(names, member.avatar), member.joinedAt), member.tagGuildId),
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
