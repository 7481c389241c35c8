import { LockMode } from '@mikro-orm/core';
import { Injectable } from '@nestjs/common';
import {
  AuditTrailService,
  Clock,
  containing,
  defineRefusal,
  EventsService,
  type GuildContext,
  inTransaction,
  newestFirst,
  newId,
  notFound,
  olderThan,
  OutboxService,
  PanelsService,
  SecretBoxService,
  type Slice,
  withChanges,
} from '../../../platform/index.js';
import { GuildDirectoryService } from '../../core/guilds/index.js';
import { hashOf, newSeed } from './draw.js';
import { FollowsService } from './follows/follows.service.js';
import type { RaffleTerms } from './raffle-terms.js';
import { Raffle, type RaffleStatus } from './raffles.entities.js';
import { raffleClosed } from './raffles.errors.js';
import { endRaffle, rafflePanel } from './raffles.feature.js';
import { presentRaffle, raffleCreated, raffleUpdated } from './http/raffles.schemas.js';

const MAX_ACTIVE = 100;

export const tooManyRaffles = defineRefusal('too_many_raffles', 'conflict', 'Too many raffles');

export interface RaffleFilter {
  readonly status?: RaffleStatus | undefined;
  readonly named?: string;
}

@Injectable()
export class RafflesService {
  constructor(
    private readonly directory: GuildDirectoryService,
    private readonly follows: FollowsService,
    private readonly panels: PanelsService,
    private readonly outbox: OutboxService,
    private readonly events: EventsService,
    private readonly audit: AuditTrailService,
    private readonly box: SecretBoxService,
    private readonly clock: Clock,
  ) {}

  /** Without a channel it has no panel, and is entered through the API. */
  create(
    ctx: GuildContext,
    { durationMs, ...terms }: RaffleTerms,
    channelId?: string,
  ): Promise<Raffle> {
    return inTransaction(ctx, async (tx) => {
      const { db, guildId } = tx;
      if (channelId) await this.directory.assertPostable(tx, channelId);
      await this.check(tx, terms);
      if ((await this.count(tx, { status: 'active' })) >= MAX_ACTIVE)
        throw tooManyRaffles(`A server may have ${MAX_ACTIVE} active raffles at most.`);

      const seed = newSeed();
      const raffle: Raffle = {
        ...terms,
        guildId,
        id: newId(),
        description: terms.description,
        requiredRoleId: terms.requiredRoleId,
        multipliers: terms.multipliers ?? [],
        requiredFollows: terms.requiredFollows ?? [],
        channelId,
        status: 'active',
        entrantCount: 0,
        ticketCount: 0,
        pot: 0n,
        seedHash: hashOf(seed),
        sealedSeed: this.box.seal(seed),
        createdAt: this.clock.now(),
        endsAt: this.clock.after(durationMs),
        seed: null,
        closedAt: null,
      };
      await db.em.insert(Raffle, raffle);
      if (channelId) await this.panels.place(tx, rafflePanel, channelId, raffle.id);
      await this.announce(tx, raffleCreated, raffle);
      return raffle;
    });
  }

  /** Those who have entered keep what they paid and their tickets. */
  edit(
    ctx: GuildContext,
    id: string,
    { durationMs, ...changes }: Partial<RaffleTerms>,
  ): Promise<Raffle> {
    return inTransaction(ctx, async (tx) => {
      await this.check(tx, changes);
      const before = await this.lockRunning(tx, id);
      const endsAt = durationMs ? this.clock.after(durationMs) : before.endsAt;
      const raffle = withChanges(before, { ...changes, endsAt });
      await tx.db.em.nativeUpdate(Raffle, { guildId: tx.guildId, id }, raffle);
      await this.announce(tx, raffleUpdated, raffle);
      await this.panels.refresh(tx, rafflePanel, id);
      return raffle;
    });
  }

  async find({ db, guildId }: GuildContext, id: string, lockMode?: LockMode): Promise<Raffle> {
    const raffle = await db.em.findOne(Raffle, { guildId, id }, { lockMode });
    if (!raffle) throw notFound('There is no such raffle.');
    return raffle;
  }

  async lockActive(tx: GuildContext, id: string): Promise<Raffle> {
    const raffle = await this.find(tx, id, LockMode.PESSIMISTIC_WRITE);
    if (raffle.status !== 'active')
      throw raffleClosed(raffle.status === 'ended' ? 'It has been drawn.' : 'It was cancelled.');
    return raffle;
  }

  /** Also refuses one whose time is up and whose draw is yet to run, as after downtime. */
  async lockRunning(tx: GuildContext, id: string): Promise<Raffle> {
    const raffle = await this.lockActive(tx, id);
    if (raffle.endsAt <= this.clock.now()) throw raffleClosed('Its time is up.');
    return raffle;
  }

  list(ctx: GuildContext, slice: Slice, filter: RaffleFilter): Promise<Raffle[]> {
    return ctx.db.em.find(
      Raffle,
      { ...matching(ctx, filter), ...olderThan(slice) },
      newestFirst(slice),
    );
  }

  count(ctx: GuildContext, filter: RaffleFilter): Promise<number> {
    return ctx.db.em.count(Raffle, matching(ctx, filter));
  }

  private async check(tx: GuildContext, terms: Partial<RaffleTerms>): Promise<void> {
    if (terms.requiredFollows?.length) await this.follows.assertOffered(tx);
    if (terms.requiredRoleId)
      await this.directory.assertRole(tx, terms.requiredRoleId, 'required_role_id');
    for (const { roleId } of terms.multipliers ?? [])
      await this.directory.assertRole(tx, roleId, 'role_multipliers');
  }

  private async announce(
    tx: GuildContext,
    event: typeof raffleCreated,
    raffle: Raffle,
  ): Promise<void> {
    const { id: raffleId, name, endsAt } = raffle;
    await this.outbox.add(tx, endRaffle, { raffleId }, { key: raffleId, dueAt: endsAt });
    await this.audit.record(tx, event.type, { raffle_id: raffleId, name });
    await this.events.publish(tx, event, { raffle: presentRaffle(raffle) });
  }
}

function matching({ guildId }: GuildContext, { status, named }: RaffleFilter) {
  return {
    guildId,
    ...(status && { status }),
    ...(named && { name: { $ilike: containing(named) } }),
  };
}
