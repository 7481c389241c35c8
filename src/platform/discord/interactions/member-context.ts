import {
  type APIInteractionGuildMember,
  type APIMessage,
  PermissionFlagsBits,
} from 'discord-api-types/v10';
import { admit } from '../../auth/gate.js';
import { forbidden, type Refusal } from '../../errors.js';
import type { Feature } from '../../features/feature.js';
import { generalFeature } from '../../settings/general.feature.js';
import type { GuildContext } from '../../tenancy/context.js';
import type { Standing } from '../../tenancy/standing.js';
import type { Tier } from '../../values/tiers.js';
import { type ChannelInfo } from '../events.js';

/** Each level includes those before it. `administrator` is Discord's own permission. */
const LEVELS = ['member', 'moderator', 'admin', 'administrator'] as const;
export type Access = (typeof LEVELS)[number];

const NEEDED: Record<Access, string> = {
  member: '',
  moderator: "This is for the server's moderators.",
  admin: 'This is for admins: you need Manage Server or an admin role.',
  administrator: 'This needs the Administrator permission.',
};

/** A member's use of a command or component. */
export interface MemberContext extends GuildContext {
  readonly userId: string;
  readonly channelId: string;
  /** As the interaction tells of it. The gateway sends nothing of a private thread without the bot. */
  readonly channel?: ChannelInfo;
  /** The bot's own in this channel, as the interaction tells them. */
  readonly botPermissions?: bigint;
  readonly roleIds: readonly string[];
  readonly access: Access;
  /** In Discord. Such a member may use only what every member of every tier may. */
  readonly isTimedOut?: boolean;
  readonly standing: Standing;
  readonly interactionId?: string;
  readonly interactionToken?: string;
  /** The message from whose context menu the command was run. */
  readonly targetMessage?: APIMessage | undefined;
  /** The message that holds the component. */
  readonly messageId?: string;
}

export interface Declared {
  readonly access: Access;
  /** The module's tier, unless given. */
  readonly tier?: Tier;
}

/** Read from the interaction itself, so a lost role counts at the very next press. */
export function accessOf(
  member: Pick<APIInteractionGuildMember, 'permissions' | 'roles'>,
  standing: Standing,
): Access {
  const permissions = BigInt(member.permissions);
  const general = standing.settings(generalFeature);
  const holdsAny = (roleIds: string[]): boolean => roleIds.some((id) => member.roles.includes(id));

  if (permissions & PermissionFlagsBits.Administrator) return 'administrator';
  if (permissions & PermissionFlagsBits.ManageGuild || holdsAny(general.admin_role_ids))
    return 'admin';
  return holdsAny(general.moderator_role_ids) ? 'moderator' : 'member';
}

/** Discord lets a timeout do nothing to an administrator. */
export function isTimedOut(until: Date | null | undefined, access: Access, now: Date): boolean {
  return access !== 'administrator' && (until ?? now) > now;
}

export function timedOut(): Refusal {
  return forbidden('You are timed out in this server. Try again when that is over.');
}

export function hasAccess(held: Access, needed: Access): boolean {
  return LEVELS.indexOf(held) >= LEVELS.indexOf(needed);
}

export function admitMember(
  ctx: MemberContext,
  feature: Feature,
  { access, tier }: Declared,
): void {
  admit(ctx.standing, {
    feature,
    tier: tier ?? feature.tier,
    checkCaller: () => {
      const isBasic = access === 'member' && feature.tier === 'none';
      if (ctx.isTimedOut && !isBasic) throw timedOut();
      if (!hasAccess(ctx.access, access)) throw forbidden(NEEDED[access]);
    },
  });
}

/** For a module with staff roles of its own. A caller outside Discord has been admitted as an admin. */
export function isAdminOrHolds(
  ctx: GuildContext | MemberContext,
  roleIds: readonly string[],
): boolean {
  if (!('access' in ctx)) return true;
  return hasAccess(ctx.access, 'admin') || roleIds.some((id) => ctx.roleIds.includes(id));
}
