import { GatewayIntentBits as Intent, GatewayOpcodes as Op } from 'discord-api-types/v10';
import { z } from 'zod';
import type { GatewayHost, GatewaySession } from './gateway-session.js';
import { memberPayload } from './payloads.js';

const CHUNK_SIZE = 1000;
const MAX_NAMED = 100;
const MAX_NONCE_BYTES = 32;
const LIST_EVERY_MS = 30_000;

const id = z.string().regex(/^\d+$/);
const common = { guild_id: id, nonce: z.string().optional() };
const requestSchema = z.union([
  z.strictObject({ ...common, query: z.literal(''), limit: z.literal(0) }),
  z.strictObject({ ...common, user_ids: z.array(id).min(1).max(MAX_NAMED) }),
]);

/** Opcode 8: a guild's whole member list, or members by their ids. */
export class MemberRequestServer {
  /** Every request that arrived. `userIds` is left out for a whole list. */
  readonly received: { guildId: string; userIds: string[] | undefined }[] = [];
  rateLimited = 0;
  /** How many of the next requests get no answer. */
  ignoreNext = 0;
  private readonly listedAt = new Map<string, number>();

  constructor(private readonly host: GatewayHost) {}

  answer(session: GatewaySession, data: unknown): void {
    const request = requestSchema.parse(data);
    const guildId = request.guild_id;
    const userIds = 'user_ids' in request ? request.user_ids : undefined;
    const nonce =
      Buffer.byteLength(request.nonce ?? '') > MAX_NONCE_BYTES ? undefined : request.nonce;
    this.received.push({ guildId, userIds });

    if (!session.covers(guildId))
      return this.host.violate("Members were requested on another guild's shard");
    if (!userIds && !(session.intents & Intent.GuildMembers))
      return this.host.violate('A member list was requested without the members intent');
    if (this.ignoreNext > 0) {
      this.ignoreNext -= 1;
      return;
    }
    const guild = this.host.guilds.get(guildId);
    if (!guild?.hasBot || !guild.isAvailable) return;

    if (userIds) {
      return session.dispatch('GUILD_MEMBERS_CHUNK', {
        guild_id: guildId,
        members: userIds.flatMap((userId) => guild.members.get(userId) ?? []).map(memberPayload),
        not_found: userIds.filter((userId) => !guild.members.has(userId)),
        chunk_index: 0,
        chunk_count: 1,
        nonce,
      });
    }

    const now = this.host.clock.millis();
    const waitMs = (this.listedAt.get(guildId) ?? -Infinity) + LIST_EVERY_MS - now;
    if (waitMs > 0) {
      this.rateLimited += 1;
      return session.dispatch('RATE_LIMITED', {
        opcode: Op.RequestGuildMembers,
        retry_after: waitMs / 1000,
        meta: { guild_id: guildId, nonce },
      });
    }
    this.listedAt.set(guildId, now);

    const members = [...guild.members.values()];
    const count = Math.ceil(members.length / CHUNK_SIZE);
    // Discord promises no order, so the last chunk comes first.
    for (let index = count - 1; index >= 0; index -= 1) {
      session.dispatch('GUILD_MEMBERS_CHUNK', {
        guild_id: guildId,
        members: members.slice(index * CHUNK_SIZE, (index + 1) * CHUNK_SIZE).map(memberPayload),
        chunk_index: index,
        chunk_count: count,
        nonce,
      });
    }
  }
}
