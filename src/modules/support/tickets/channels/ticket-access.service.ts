import { Injectable } from '@nestjs/common';
import {
  type OverwriteType,
  PermissionFlagsBits as Can,
  RESTJSONErrorCodes as Code,
  Routes,
} from 'discord-api-types/v10';
import {
  Clock,
  forbidden,
  type GuildContext,
  GuildRestClient,
  Handles,
  isRejection,
  MINUTE,
  newId,
  OutboxService,
} from '../../../../platform/index.js';
import {
  assertBotHolds,
  type Channel,
  GuildDirectoryService,
  permissionNames,
  refuseRejection,
} from '../../../core/guilds/index.js';
import { MembershipService } from '../membership.service.js';
import { TicketsService } from '../tickets.service.js';
import type { Ticket } from '../tickets.entities.js';
import { stillSeesTicket } from '../tickets.errors.js';
import { syncAccess, type TicketJob } from '../ticket-jobs.js';
import { TAKING_PART, ChannelCreationService } from './channel-creation.service.js';
import { ignoreGone } from './channel-sync.service.js';

/** By then whoever began a change has saved it, or has died. */
const REPAIR_MS = 2 * MINUTE;

type PlacedTicket = Ticket & { channelId: string };

/** Sets who sees a ticket's channel. Only the named overwrites are touched. */
@Injectable()
export class TicketAccessService {
  constructor(
    private readonly tickets: TicketsService,
    private readonly channelCreation: ChannelCreationService,
    private readonly membership: MembershipService,
    private readonly directory: GuildDirectoryService,
    private readonly rest: GuildRestClient,
    private readonly outbox: OutboxService,
    private readonly clock: Clock,
  ) {}

  @Handles(syncAccess)
  async sync(
    ctx: GuildContext,
    { ticketId, targetIds }: TicketJob & { targetIds: string[] },
  ): Promise<void> {
    const ticket = await this.tickets.find(ctx, ticketId);
    if (!ticket?.channelId || ticket.channelDeletedAt) return;
    const audience = await this.channelCreation.audience(ctx, ticket);
    for (const targetId of targetIds)
      await this.set(ctx, ticket.channelId, targetId, audience.get(targetId)).catch(ignoreGone);
  }

  /**
   * Makes Discord match `wanted`, and only then runs `save`, so that what is reported is true. If
   * that stops halfway, a job brings the channel back in line with the stored ticket. `save` calls
   * `settled` in its transaction to withdraw that job.
   */
  async applyThen<T>(
    ctx: GuildContext,
    wanted: PlacedTicket,
    targetIds: string[],
    save: (settled: (tx: GuildContext) => Promise<void>) => Promise<T>,
  ): Promise<T> {
    const audience = await this.channelCreation.audience(ctx, wanted);
    const admitted = targetIds.filter((targetId) => audience.has(targetId));
    if (admitted.length > 0) await this.assertMayAdmit(ctx, wanted.channelId, admitted);

    const key = newId();
    const repairAt = (dueAt: Date) =>
      this.outbox.add(ctx, syncAccess, { ticketId: wanted.id, targetIds }, { key, dueAt });
    await repairAt(this.clock.after(REPAIR_MS));
    let isChanged = false;
    try {
      for (const targetId of targetIds) {
        await this.set(ctx, wanted.channelId, targetId, audience.get(targetId));
        isChanged = true;
      }
      return await save((tx) => this.outbox.cancel(tx, syncAccess, key));
    } catch (error) {
      if (isRejection(error) && !isChanged) await this.outbox.cancel(ctx, syncAccess, key);
      else await repairAt(this.clock.now());
      return refuseRejection(error);
    }
  }

  /** Refuses where taking away the member's own overwrite would not shut them out. */
  async assertRemovable(ctx: GuildContext, channelId: string, userId: string): Promise<void> {
    if (!(await this.membership.isMemberNow(ctx, userId))) return;
    const channel = await this.directory.channel(ctx, channelId);
    if (!channel) return;
    const overwrites = channel.overwrites.filter(({ id }) => id !== userId);
    const member = await this.directory.authorityOf(ctx, userId);
    if (member.has(Can.ViewChannel, { overwrites }))
      throw stillSeesTicket(
        "They would still see this ticket, as staff or by another role. Take that role away, or change the channel's permissions, and then remove them.",
      );
  }

  /** Neither the bot nor the actor can give what they do not hold. */
  private async assertMayAdmit(
    ctx: GuildContext,
    channelId: string,
    targetIds: readonly string[],
  ): Promise<void> {
    const channel = await this.directory.channel(ctx, channelId);
    if (!channel) return;
    const category = channel.parentId && (await this.directory.channel(ctx, channel.parentId));
    const bot = await this.directory.botAuthority(ctx);
    assertBotHolds(bot.permissions() | (category ? bot.permissions(category) : 0n), TAKING_PART);

    const held = (await this.directory.actorAuthority(ctx))?.permissions(channel);
    if (held === undefined) return;
    if (TAKING_PART & ~held)
      throw forbidden(
        `That would give ${permissionNames(TAKING_PART & ~held)} in this ticket, which you do not have here. Ask an administrator.`,
      );
    const isBarred = targetIds.some((id) => bitsOf(channel, id).deny & TAKING_PART);
    if (isBarred && !(held & Can.ManageRoles))
      throw forbidden(
        "This channel's permissions were set by hand to limit them. Ask someone who can manage its permissions.",
      );
  }

  /** Lets the target in, or without a type takes their overwrite away. */
  private async set(
    ctx: GuildContext,
    channelId: string,
    targetId: string,
    type: OverwriteType | undefined,
  ): Promise<void> {
    const route = Routes.channelPermission(channelId, targetId);
    if (type === undefined) {
      await this.rest.delete(ctx, route).catch((error: unknown) => {
        const absent = [Code.UnknownPermissionOverwrite, Code.UnknownMember, Code.UnknownRole];
        if (!isRejection(error, ...absent)) throw error;
      });
      return;
    }
    const { allow, deny } = bitsOf(await this.directory.channel(ctx, channelId), targetId);
    await this.rest.put(ctx, route, {
      body: { type, allow: Number(allow | TAKING_PART), deny: Number(deny & ~TAKING_PART) },
    });
  }
}

function bitsOf(channel: Channel | null, targetId: string): { allow: bigint; deny: bigint } {
  const overwrite = channel?.overwrites.find(({ id }) => id === targetId);
  return { allow: BigInt(overwrite?.allow ?? 0), deny: BigInt(overwrite?.deny ?? 0) };
}
