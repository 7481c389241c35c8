import {
  type APIOverwrite,
  OverwriteType,
  PermissionFlagsBits as Can,
} from 'discord-api-types/v10';
import { SENDING, WRITING } from './writing.js';

/** What a lock changes in one overwrite, with what was there before. Bit sets are decimal strings. */
export interface LockEdit {
  readonly id: string;
  readonly type: OverwriteType;
  /** The only bits that the lock touches. */
  readonly mask: string;
  readonly before: { readonly allow: string; readonly deny: string } | null;
  readonly locked: 'allow' | 'deny' | 'inherit';
}

export interface Locker {
  readonly guildId: string;
  readonly botId: string;
  /** An overwrite can only change permissions that the bot has. */
  readonly botPermissions: bigint;
  readonly staffRoleIds: readonly string[];
  /** What the bot or a staff role may do without the lock. By default, anything. */
  readonly heldBy?: (id: string) => bigint;
}

/** The staff must be able to write and to run commands, or they could not unlock the channel. */
const KEPT_BY_STAFF = SENDING | Can.UseApplicationCommands;

/**
 * Denying @everyone is not enough, since any role's or member's own allowance outweighs it. The
 * bot comes first, so that it is never shut out. Nobody is allowed what they could not do before.
 */
export function planLock(overwrites: readonly APIOverwrite[], locker: Locker): LockEdit[] {
  const { guildId, botId, botPermissions, staffRoleIds, heldBy = () => WRITING } = locker;
  const edit = (
    id: string,
    type: OverwriteType,
    locked: LockEdit['locked'],
    bits: bigint,
  ): LockEdit => {
    const found = overwrites.find((overwrite) => overwrite.id === id);
    const before = found ? { allow: found.allow, deny: found.deny } : null;
    const mask = bits & botPermissions & ~bitsSetTo(locked, found);
    return { id, type, locked, before, mask: String(mask) };
  };
  const exempt = [guildId, botId, ...staffRoleIds];
  return [
    edit(botId, OverwriteType.Member, 'allow', SENDING & heldBy(botId)),
    ...staffRoleIds.map((id) => edit(id, OverwriteType.Role, 'allow', KEPT_BY_STAFF & heldBy(id))),
    edit(guildId, OverwriteType.Role, 'deny', WRITING),
    ...overwrites
      .filter(({ id }) => !exempt.includes(id))
      .map(({ id, type, allow }) => edit(id, type, 'inherit', BigInt(allow) & WRITING)),
  ].filter(({ mask }) => mask !== '0');
}

/** The edits of a standing lock, and those that the channel has come to need since. */
export function extendLock(standing: readonly LockEdit[], needed: readonly LockEdit[]): LockEdit[] {
  const added = needed.map((edit) => {
    const covered = standing
      .filter(({ id }) => id === edit.id)
      .reduce((all, { mask }) => all | BigInt(mask), 0n);
    return { ...edit, mask: String(BigInt(edit.mask) & ~covered) };
  });
  return [...standing, ...added.filter(({ mask }) => mask !== '0')];
}

/** The channel's overwrites with all the edits made, or with all of them undone. */
export function applyLock(
  overwrites: readonly APIOverwrite[],
  edits: readonly LockEdit[],
  isLocked: boolean,
): APIOverwrite[] {
  const byId = new Map(overwrites.map((overwrite) => [overwrite.id, overwrite]));
  for (const edit of isLocked ? edits : edits.toReversed()) {
    const next = wanted(edit, byId.get(edit.id), isLocked);
    if (next) byId.set(edit.id, next);
    else byId.delete(edit.id);
  }
  return [...byId.values()];
}

/**
 * The overwrite as it should be, or nothing if there should be none. An unlock puts back only the
 * bits that are still as the lock set them, so what an admin changes during a lock outlasts it.
 */
export function wanted(
  edit: LockEdit,
  current: APIOverwrite | undefined,
  isLocked: boolean,
): APIOverwrite | undefined {
  if (!current && (!isLocked || edit.locked === 'inherit')) return undefined;
  // Locking again must not lift what an admin has denied since the first lock.
  const deniedSince = bitsSetTo('deny', current) & ~BigInt(edit.before?.deny ?? 0);
  const changeable = isLocked ? WRITING & ~deniedSince : bitsSetTo(edit.locked, current);
  const mask = BigInt(edit.mask) & changeable;
  const bits = (side: 'allow' | 'deny'): string => {
    const whenLocked = edit.locked === side ? mask : 0n;
    const inMask = isLocked ? whenLocked : BigInt(edit.before?.[side] ?? 0) & mask;
    return String((BigInt(current?.[side] ?? 0) & ~mask) | inMask);
  };
  const overwrite = { id: edit.id, type: edit.type, allow: bits('allow'), deny: bits('deny') };
  const isEmpty = overwrite.allow === '0' && overwrite.deny === '0';
  return isEmpty && !edit.before ? undefined : overwrite;
}

/** Where an overwrite both allows and denies, it allows. */
function bitsSetTo(state: LockEdit['locked'], overwrite: APIOverwrite | undefined): bigint {
  const [allow, deny] = [BigInt(overwrite?.allow ?? 0), BigInt(overwrite?.deny ?? 0)];
  if (state === 'allow') return allow;
  return state === 'deny' ? deny & ~allow : ~(allow | deny);
}
