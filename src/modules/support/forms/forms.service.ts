import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import {
  AuditTrailService,
  Clock,
  definePanel,
  EventsService,
  type GuildContext,
  HooksService,
  idArray,
  inTransaction,
  newestFirst,
  newId,
  notFound,
  olderThan,
  PanelsService,
  type Slice,
} from '../../../platform/index.js';
import { GuildDirectoryService } from '../../core/guilds/index.js';
import { CustomForm, Submission } from './forms.entities.js';
import { formLimit } from './forms.errors.js';
import { formChanged } from './form-hooks.js';
import {
  type CountedForm,
  fieldsOf,
  type FormChanges,
  formCreated,
  formDeleted,
  type FormTerms,
  formUpdated,
  presentForm,
} from './http/forms.schemas.js';

const MAX_FORMS = 200;
const MAX_VERSIONS = 40;
const MAX_COPIES = 10;

/** Keyed by the form's id, and for a copy by its channel's too. */
export const formPanel = definePanel({ kind: 'form', title: "A form's panel" });

function panelKeys({ id: formId, copyChannelIds }: CustomForm): string[] {
  return [formId, ...copyChannelIds.map((channelId) => `${formId}:${channelId}`)];
}

@Injectable()
export class FormsService {
  constructor(
    private readonly directory: GuildDirectoryService,
    private readonly panels: PanelsService,
    private readonly events: EventsService,
    private readonly audit: AuditTrailService,
    private readonly hooks: HooksService,
    private readonly clock: Clock,
  ) {}

  find({ db, guildId }: GuildContext, formId: string): Promise<CustomForm | null> {
    return db.em.findOne(CustomForm, { guildId, id: formId });
  }

  async get(ctx: GuildContext, formId: string): Promise<CustomForm> {
    const form = await this.find(ctx, formId);
    if (!form) throw notFound('There is no such form.');
    return form;
  }

  /** Newest first, and all of them unless a slice is given. */
  list({ db, guildId }: GuildContext, slice: Slice = { limit: MAX_FORMS }): Promise<CustomForm[]> {
    return db.em.find(CustomForm, { guildId, ...olderThan(slice) }, newestFirst(slice));
  }

  count({ db, guildId }: GuildContext): Promise<number> {
    return db.em.count(CustomForm, { guildId });
  }

  async counted({ db, guildId }: GuildContext, form: CustomForm): Promise<CountedForm> {
    return {
      ...form,
      submissionCount: await db.em.count(Submission, { guildId, formId: form.id }),
    };
  }

  async listCounted(ctx: GuildContext, slice: Slice): Promise<CountedForm[]> {
    const forms = await this.list(ctx, slice);
    const counts = await ctx.db.rows(sql<{ formId: string; count: number }>`
      select form_id, count(*)::integer from form_submissions
      where guild_id = ${ctx.guildId} and form_id = any (${idArray(forms.map((form) => form.id))}) group by form_id`);
    return forms.map((form) => ({
      ...form,
      submissionCount: counts.find(({ formId }) => formId === form.id)?.count ?? 0,
    }));
  }

  /** Runs the work in a transaction, on the form as it is once earlier changes and submissions have ended. */
  locked<T>(
    ctx: GuildContext,
    formId: string,
    work: (tx: GuildContext, form: CustomForm) => Promise<T>,
  ): Promise<T> {
    return inTransaction(ctx, async (tx) => {
      await tx.db.lock(`form:${tx.guildId}:${formId}`);
      return work(tx, await this.get(tx, formId));
    });
  }

  create(ctx: GuildContext, terms: FormTerms): Promise<CountedForm> {
    return inTransaction(ctx, async (tx) => {
      await this.directory.assertTakesMessages(tx, terms.channel_id);
      await tx.db.lock(`forms:${tx.guildId}`);
      if ((await this.count(tx)) >= MAX_FORMS)
        throw formLimit(`A server can have ${MAX_FORMS} forms. Delete one first.`);
      const form = {
        guildId: tx.guildId,
        id: newId(),
        title: terms.title,
        description: terms.description,
        versions: [terms.fields],
        maxSubmissions: terms.max_submissions,
        allowRefill: terms.allow_refill,
        allowCloseButton: terms.allow_close_button,
        isOpen: true,
        channelId: terms.channel_id,
        copyChannelIds: [],
        createdAt: this.clock.now(),
      };
      await tx.db.em.insert(CustomForm, form);
      await this.panels.place(tx, formPanel, form.channelId, form.id);
      return this.announce(tx, formCreated, form);
    });
  }

  update(ctx: GuildContext, formId: string, changes: FormChanges): Promise<CountedForm> {
    return this.locked(ctx, formId, async (tx, before) => {
      const { fields = fieldsOf(before) } = changes;
      const versions = isDeepStrictEqual(fields, fieldsOf(before))
        ? before.versions
        : [...before.versions, fields];
      if (versions.length > MAX_VERSIONS)
        throw formLimit(`A form's fields can have ${MAX_VERSIONS} versions. Make a new form.`);
      const values = {
        versions,
        title: changes.title ?? before.title,
        description: changes.description ?? before.description,
        maxSubmissions: changes.max_submissions ?? before.maxSubmissions,
        allowRefill: changes.allow_refill ?? before.allowRefill,
        allowCloseButton: changes.allow_close_button ?? before.allowCloseButton,
        isOpen: changes.open ?? before.isOpen,
      };
      await tx.db.em.nativeUpdate(CustomForm, { guildId: tx.guildId, id: formId }, values);
      for (const key of panelKeys(before)) await this.panels.refresh(tx, formPanel, key);
      return this.announce(tx, formUpdated, { ...before, ...values });
    });
  }

  /** Moves the panel, or adds a copy. A channel has one at most, and all are kept current. */
  resend(
    ctx: GuildContext,
    formId: string,
    channelId: string,
    isMoved: boolean,
  ): Promise<CountedForm> {
    return this.locked(ctx, formId, async (tx, form) => {
      await this.directory.assertTakesMessages(tx, channelId);
      const copyKey = `${formId}:${channelId}`;
      const others = form.copyChannelIds.filter((other) => other !== channelId);
      const isMain = isMoved || channelId === form.channelId;
      if (!isMain && others.length >= MAX_COPIES)
        throw formLimit(`A form can have ${MAX_COPIES} copies of its panel.`);

      const values = isMain
        ? { channelId, copyChannelIds: others }
        : { copyChannelIds: [...others, channelId] };
      await tx.db.em.nativeUpdate(CustomForm, { guildId: tx.guildId, id: formId }, values);
      await this.panels.remove(tx, formPanel, copyKey);
      await this.panels.place(tx, formPanel, channelId, isMain ? formId : copyKey);
      await this.audit.record(tx, 'panel.placed', {
        panel: formPanel.kind,
        form_id: formId,
        channel_id: channelId,
      });
      return this.counted(tx, { ...form, ...values });
    });
  }

  remove(ctx: GuildContext, formId: string): Promise<void> {
    return this.locked(ctx, formId, async (tx, form) => {
      const { guildId } = tx;
      const submissions = await tx.db.em.nativeDelete(Submission, { guildId, formId });
      await tx.db.em.nativeDelete(CustomForm, { guildId, id: formId });
      for (const key of panelKeys(form)) await this.panels.remove(tx, formPanel, key);
      await this.audit.record(tx, formDeleted.type, {
        form_id: formId,
        title: form.title,
        submissions,
      });
      await this.events.publish(tx, formDeleted, { form_id: formId });
    });
  }

  private async announce(
    tx: GuildContext,
    event: typeof formCreated,
    changed: CustomForm,
  ): Promise<CountedForm> {
    const form = await this.counted(tx, changed);
    await this.audit.record(tx, event.type, {
      form_id: form.id,
      title: form.title,
      open: form.isOpen,
    });
    await this.events.publish(tx, event, presentForm(form));
    await this.hooks.run(formChanged, tx, form.id, []);
    return form;
  }
}
