import { Injectable } from '@nestjs/common';
import {
  AuditTrailService,
  Clock,
  type GuildContext,
  idsIn,
  inTransaction,
  invalidRequest,
  newId,
  notFound,
  On,
  OutboxService,
  PanelsService,
  type SettingsChange,
  settingsChanged,
  type Slice,
  type Suggestion,
} from '../../../platform/index.js';
import { GuildDirectoryService } from '../../core/guilds/index.js';
import { TicketVisibilityService } from './ticket-visibility.service.js';
import { Ticket, TicketCategory } from './tickets.entities.js';
import { categoryExists, tooManyCategories } from './tickets.errors.js';
import { ticketsFeature } from './tickets.feature.js';
import { supportPanel, syncAccess } from './ticket-jobs.js';
import { categoryBody, type CategoryTerms, termsOf } from './http/tickets.schemas.js';

/** A message holds 25 buttons. */
const MAX_CATEGORIES = 25;

@Injectable()
export class TicketCategoriesService {
  constructor(
    private readonly directory: GuildDirectoryService,
    private readonly visibility: TicketVisibilityService,
    private readonly panels: PanelsService,
    private readonly outbox: OutboxService,
    private readonly audit: AuditTrailService,
    private readonly clock: Clock,
  ) {}

  active({ db, guildId }: GuildContext): Promise<TicketCategory[]> {
    return db.em.find(TicketCategory, { guildId, archivedAt: null }, { orderBy: { id: 'asc' } });
  }

  list(
    { db, guildId }: GuildContext,
    withArchived: boolean,
    slice: Slice,
  ): Promise<TicketCategory[]> {
    const where = { guildId, ...(!withArchived && { archivedAt: null }) };
    return db.em.find(TicketCategory, where, { orderBy: { id: 'asc' }, ...slice });
  }

  /** Also an archived one, which its tickets still name. */
  async get({ db, guildId }: GuildContext, categoryId: string): Promise<TicketCategory> {
    const category = await db.em.findOne(TicketCategory, { guildId, id: categoryId });
    if (!category) throw notFound('There is no such ticket category.');
    return category;
  }

  /** One that takes tickets, by its id or its name. */
  async find(ctx: GuildContext, wanted: string): Promise<TicketCategory> {
    const active = await this.active(ctx);
    const category =
      active.find((one) => one.id === wanted) ??
      active.find(({ name }) => isSameName(name, wanted));
    if (!category) throw notFound('There is no such ticket category. It may have been deleted.');
    return category;
  }

  async suggest(ctx: GuildContext, typed: string): Promise<Suggestion[]> {
    return (await this.active(ctx))
      .filter(({ name }) => name.toLowerCase().includes(typed.toLowerCase()))
      .map((category) => ({ name: category.name, value: category.id }));
  }

  create(ctx: GuildContext, terms: CategoryTerms): Promise<TicketCategory> {
    return this.changing(ctx, 'created', async (tx) => {
      if ((await this.active(tx)).length >= MAX_CATEGORIES)
        throw tooManyCategories(
          `A server can have ${MAX_CATEGORIES} ticket categories. Delete one first.`,
        );
      const category = {
        guildId: tx.guildId,
        id: newId(),
        archivedAt: null,
        ...(await this.checked(tx, terms)),
      };
      await tx.db.em.insert(TicketCategory, category);
      return category;
    });
  }

  /** Whether the server has never had a category. */
  async areUnused({ db, guildId }: GuildContext): Promise<boolean> {
    return (await db.em.count(TicketCategory, { guildId })) === 0;
  }

  /** Adds General if no category takes tickets. */
  ensureOne(ctx: GuildContext): Promise<void> {
    return inTransaction(ctx, async (tx) => {
      await tx.db.lock(`ticket_categories:${tx.guildId}`);
      if ((await this.active(tx)).length === 0)
        await this.create(tx, categoryBody.parse({ name: 'General' }));
    });
  }

  /** A change of staff roles reaches the tickets that are open. */
  update(
    ctx: GuildContext,
    categoryId: string,
    changes: Partial<CategoryTerms>,
  ): Promise<TicketCategory> {
    return this.changing(ctx, 'updated', async (tx) => {
      const before = await this.find(tx, categoryId);
      const values = await this.checked(tx, { ...termsOf(before), ...changes }, before);
      await tx.db.em.nativeUpdate(TicketCategory, { guildId: tx.guildId, id: before.id }, values);
      await this.restaff(tx, before.staffRoleIds, values.staffRoleIds, before.id);
      return { ...before, ...values };
    });
  }

  archive(ctx: GuildContext, wanted: string): Promise<TicketCategory> {
    return this.changing(ctx, 'archived', async (tx) => {
      const category = await this.find(tx, wanted);
      const values = { archivedAt: this.clock.now() };
      await tx.db.em.nativeUpdate(TicketCategory, { guildId: tx.guildId, id: category.id }, values);
      return { ...category, ...values };
    });
  }

  @On(settingsChanged)
  async followSettings(tx: GuildContext, { feature, changes }: SettingsChange): Promise<void> {
    if (feature !== ticketsFeature) return;
    for (const field of ['log_channel_id', 'transcript_channel_id'])
      if (changes[field]?.to) await this.visibility.assertMayShare(tx, field);
    const change = changes.staff_role_ids;
    if (!change) return;
    assertNotEveryone(tx, idsIn(change.to));
    await this.restaff(tx, idsIn(change.from), idsIn(change.to));
  }

  private async restaff(
    tx: GuildContext,
    from: string[],
    to: string[],
    categoryId?: string,
  ): Promise<void> {
    const targetIds = [...new Set(from).symmetricDifference(new Set(to))];
    if (targetIds.length === 0) return;
    if (to.some((roleId) => !from.includes(roleId)))
      await this.visibility.assertMayShare(tx, 'staff_role_ids', categoryId);
    const open = await tx.db.em.find(Ticket, {
      guildId: tx.guildId,
      status: 'open',
      ...(categoryId && { categoryId }),
    });
    await this.outbox.addMany(
      tx,
      syncAccess,
      open.map((ticket) => ({ payload: { ticketId: ticket.id, targetIds } })),
    );
  }

  private async checked(tx: GuildContext, terms: CategoryTerms, before?: TicketCategory) {
    const others = (await this.active(tx)).filter((other) => other.id !== before?.id);
    if (others.some(({ name }) => isSameName(name, terms.name)))
      throw categoryExists(`There is already a category called ${terms.name}.`);
    assertNotEveryone(tx, terms.staff_role_ids);
    for (const roleId of terms.staff_role_ids)
      if (!before?.staffRoleIds.includes(roleId))
        await this.directory.assertRole(tx, roleId, 'staff_role_ids');

    return {
      name: terms.name,
      description: terms.description,
      emoji: terms.emoji,
      staffRoleIds: [...new Set(terms.staff_role_ids)],
      welcomeMessage: terms.welcome_message,
      requiresTopic: terms.requires_topic,
      maxOpenPerMember: terms.max_open_per_member,
    };
  }

  private changing(
    ctx: GuildContext,
    verb: string,
    change: (tx: GuildContext) => Promise<TicketCategory>,
  ): Promise<TicketCategory> {
    return inTransaction(ctx, async (tx) => {
      await tx.db.lock(`ticket_categories:${tx.guildId}`);
      const category = await change(tx);
      await this.panels.refresh(tx, supportPanel);
      await this.audit.record(tx, `ticket_category.${verb}`, {
        category_id: category.id,
        name: category.name,
      });
      return category;
    });
  }
}

function isSameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.trim().toLowerCase();
}

function assertNotEveryone({ guildId }: GuildContext, roleIds: readonly string[]): void {
  if (roleIds.includes(guildId))
    throw invalidRequest('staff_role_ids: @everyone would make every ticket public');
}
