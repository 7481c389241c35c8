import { LockMode } from '@mikro-orm/core';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  Clock,
  defineJob,
  defineRefusal,
  EventsService,
  type GuildContext,
  Handles,
  id,
  inTransaction,
  invalidRequest,
  MINUTE,
  newestFirst,
  newId,
  notFound,
  olderThan,
  OutboxService,
  PanelsService,
  SettingsService,
  type Slice,
} from '../../../platform/index.js';
import { GuildDirectoryService } from '../../core/guilds/index.js';
import { choose, nextStep } from './order.js';
import { type Format, planOf } from './plan.js';
import { captainOf, Veto, type VetoStatus } from './map-bans.entities.js';
import { presentVeto, vetoEnded } from './http/map-bans.schemas.js';
import { mapBansFeature, vetoPanel } from './map-bans.feature.js';

const IDLE_MS = 15 * MINUTE;

export const vetoMovedOn = defineRefusal('veto_moved_on', 'conflict', 'That choice is past');
export const notTheCaptain = defineRefusal('not_the_captain', 'conflict', 'Not your choice');

const expireVeto = defineJob({
  name: 'vetoes.expire',
  title: 'Closing a map ban or draft',
  payload: z.object({ vetoId: id }),
});

export interface Opening extends Format {
  readonly firstCaptainId: string;
  readonly secondCaptainId: string;
  readonly channelId?: string | undefined;
}

export interface Choice {
  readonly userId: string;
  /** How many choices the captain had seen. */
  readonly turn: number;
  readonly choice: string;
}

/** The one engine behind every map ban and draft. */
@Injectable()
export class MapBansService {
  constructor(
    private readonly directory: GuildDirectoryService,
    private readonly settings: SettingsService,
    private readonly panels: PanelsService,
    private readonly outbox: OutboxService,
    private readonly events: EventsService,
    private readonly clock: Clock,
  ) {}

  async start(ctx: GuildContext, opening: Opening): Promise<Veto> {
    const { kind, firstCaptainId, secondCaptainId, channelId } = opening;
    if (firstCaptainId === secondCaptainId)
      throw invalidRequest('The captains must be two different members.');
    if (channelId) await this.directory.assertPostable(ctx, channelId);
    const veto: Veto = {
      ...planOf(opening, await this.settings.get(ctx, mapBansFeature)),
      guildId: ctx.guildId,
      id: newId(),
      kind,
      status: 'running',
      firstCaptainId,
      secondCaptainId,
      choices: [],
      closedAt: null,
      createdAt: this.clock.now(),
      dueAt: this.clock.after(IDLE_MS),
    };
    return inTransaction(ctx, async (tx) => {
      await tx.db.em.insert(Veto, veto);
      await this.setTimer(tx, veto);
      if (channelId) await this.panels.place(tx, vetoPanel, channelId, veto.id);
      return veto;
    });
  }

  choose(ctx: GuildContext, id: string, { userId, turn, choice }: Choice): Promise<Veto> {
    return inTransaction(ctx, async (tx) => {
      const before = await this.lockRunning(tx, id);
      const step = nextStep(before);
      if (!step || turn !== before.choices.length) throw vetoMovedOn('It has been made already.');
      if (userId !== captainOf(before, step.captain))
        throw notTheCaptain('Only the captain whose turn it is can choose.');
      if (!step.options.includes(choice))
        throw invalidRequest(`choice: must be one of ${step.options.join(', ')}`);

      const change = { choices: choose(before, choice), dueAt: this.clock.after(IDLE_MS) };
      await tx.db.em.nativeUpdate(Veto, { guildId: tx.guildId, id }, change);
      const veto = { ...before, ...change };
      if (!nextStep(veto)) return this.close(tx, veto, 'finished');
      await this.setTimer(tx, veto);
      await this.panels.refresh(tx, vetoPanel, id);
      return veto;
    });
  }

  /** `byUserId` must be a captain. An admin gives none. */
  cancel(ctx: GuildContext, id: string, byUserId?: string): Promise<Veto> {
    return inTransaction(ctx, async (tx) => {
      const veto = await this.lockRunning(tx, id);
      if (byUserId && byUserId !== veto.firstCaptainId && byUserId !== veto.secondCaptainId)
        throw notTheCaptain('Only a captain or an admin can call this off.');
      return this.close(tx, veto, 'cancelled');
    });
  }

  async find({ db, guildId }: GuildContext, id: string, lockMode?: LockMode): Promise<Veto> {
    const veto = await db.em.findOne(Veto, { guildId, id }, { lockMode });
    if (!veto) throw notFound('There is no such map ban or draft.');
    return veto;
  }

  list({ db, guildId }: GuildContext, slice: Slice): Promise<Veto[]> {
    return db.em.find(Veto, { guildId, ...olderThan(slice) }, newestFirst(slice));
  }

  @Handles(expireVeto)
  expire(ctx: GuildContext, { vetoId }: { vetoId: string }): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      const idle = await tx.db.em.findOne(
        Veto,
        { guildId: tx.guildId, id: vetoId, status: 'running', dueAt: { $lte: this.clock.now() } },
        { lockMode: LockMode.PESSIMISTIC_WRITE },
      );
      if (idle) await this.close(tx, idle, 'expired');
    });
  }

  private async lockRunning(tx: GuildContext, id: string): Promise<Veto> {
    const veto = await this.find(tx, id, LockMode.PESSIMISTIC_WRITE);
    if (veto.status !== 'running') throw vetoMovedOn('This is over.');
    return veto;
  }

  private setTimer(tx: GuildContext, { id, dueAt }: Veto): Promise<void> {
    return this.outbox.add(tx, expireVeto, { vetoId: id }, { key: id, dueAt });
  }

  private async close(tx: GuildContext, running: Veto, status: VetoStatus): Promise<Veto> {
    const change = { status, closedAt: this.clock.now() };
    await tx.db.em.nativeUpdate(Veto, { guildId: tx.guildId, id: running.id }, change);
    const veto = { ...running, ...change };
    await this.events.publish(tx, vetoEnded, { veto: presentVeto(veto) });
    await this.outbox.cancel(tx, expireVeto, veto.id);
    await this.panels.retire(tx, vetoPanel, veto.id);
    return veto;
  }
}
