import {
  type APIOverwrite,
  OverwriteType,
  PermissionFlagsBits as Can,
} from 'discord-api-types/v10';

/** Every way to write in a channel. */
const WRITING =
  Can.SendMessages |
  Can.SendMessagesInThreads |
  Can.AddReactions |
  Can.CreatePublicThreads |
  Can.CreatePrivateThreads;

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
  /** An overwrite can only hold permissions that the bot has. */
  readonly botPermissions: bigint;
  readonly staffRoleIds: readonly string[];
}

/**
 * Denying @everyone is not enough, since any role's or member's own allowance outweighs it. The
 * staff can go on writing, which it must to run a command there. The bot comes first, so that it
 * is never shut out.
 */
export function planLock(overwrites: readonly APIOverwrite[], locker: Locker): LockEdit[] {
  const { guildId, botId, botPermissions, staffRoleIds } = locker;
  const mask = WRITING & botPermissions;
  const edit = (
    id: string,
    type: OverwriteType,
    locked: LockEdit['locked'],
    bits: bigint,
  ): LockEdit => {
    const found = overwrites.find((overwrite) => overwrite.id === id);
    const before = found ? { allow: found.allow, deny: found.deny } : null;
    return { id, type, locked, before, mask: String(bits) };
  };
  const sending = mask & (Can.SendMessages | Can.SendMessagesInThreads);
  const isDenied = (roleId: string): boolean =>
    overwrites.some(({ id, deny }) => id === roleId && BigInt(deny) & sending);
  const writingStaff = isDenied(guildId)
    ? []
    : staffRoleIds.filter((id) => id !== guildId && !isDenied(id));
  const exempt = [guildId, botId, ...staffRoleIds];
  return [
    edit(botId, OverwriteType.Member, 'allow', sending),
    ...writingStaff.map((id) => edit(id, OverwriteType.Role, 'allow', sending)),
    edit(guildId, OverwriteType.Role, 'deny', mask),
    ...overwrites
      .filter(({ id, allow }) => !exempt.includes(id) && BigInt(allow) & mask)
      .map(({ id, type, allow }) => edit(id, type, 'inherit', BigInt(allow) & mask)),
  ];
}

/**
 * The overwrite as it should be, or nothing if there should be none. Bits outside the mask stay as
 * they are now, so what an admin changes during a lock outlasts it.
 */
export function wanted(
  edit: LockEdit,
  current: APIOverwrite | undefined,
  isLocked: boolean,
): APIOverwrite | undefined {
  if (!current && (!isLocked || edit.locked === 'inherit')) return undefined;
  const mask = BigInt(edit.mask);
  const bits = (side: 'allow' | 'deny'): string => {
    const inMask = isLocked
      ? edit.locked === side
        ? mask
        : 0n
      : BigInt(edit.before?.[side] ?? 0) & mask;
    return String((BigInt(current?.[side] ?? 0) & ~mask) | inMask);
  };
  const overwrite = { id: edit.id, type: edit.type, allow: bits('allow'), deny: bits('deny') };
  const isEmpty = overwrite.allow === '0' && overwrite.deny === '0';
  return isEmpty && !edit.before ? undefined : overwrite;
}
