import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  arg,
  type ArgsOf,
  Clock,
  Component,
  defineComponent,
  defineForm,
  definePager,
  DraftsService,
  expired,
  type FieldsOf,
  ifAvailable,
  invalidRequest,
  type Lock,
  lookupFailed,
  type MemberContext,
  type Message,
  MINUTE,
  Pages,
  type PageSlice,
  type PageView,
  PaginatorService,
  type Reply,
  Submitted,
  update,
} from '../../../../platform/index.js';
import { type Listing, listing } from '../listing.js';
import { ListingsService } from '../listings.service.js';
import { GeniusClient } from '../clients/genius.client.js';
import { LrclibClient } from '../clients/lrclib.client.js';
import {
  backButtons,
  emptyView,
  listView,
  lyricsView,
  profileView,
} from './music-and-film.views.js';

const LIFETIME_MS = 15 * MINUTE;

const ofList = { access: 'member', args: { draftId: arg.id } } as const;
const ofEntry = { access: 'member', args: { draftId: arg.id, index: arg.integer } } as const;

const listPages = definePager({ name: 'wood.list', ...ofList });
const lyricsPages = definePager({ name: 'wood.lyrics', ...ofEntry, pageSize: 1 });
const pick = defineComponent({ name: 'wood.pick', ...ofList });
const back = defineComponent({ name: 'wood.back', ...ofEntry });
const picked = defineForm({
  name: 'wood.picked',
  ...ofList,
  title: 'Open an entry',
  fields: {
    number: {
      label: 'Number',
      description: 'As in the list.',
      max: 3,
      schema: z.string().default(''),
    },
  },
});

/** Moves between a numbered list and its entries, for the member who asked. */
@Injectable()
export class ResultPagerCommands {
  constructor(
    private readonly listings: ListingsService,
    private readonly genius: GeniusClient,
    private readonly lrclib: LrclibClient,
    private readonly drafts: DraftsService,
    private readonly paginator: PaginatorService,
    private readonly clock: Clock,
  ) {}

  async open(ctx: MemberContext, list: Listing): Promise<Message> {
    if (list.entries.length === 0) return emptyView(list);
    const draftId = await this.drafts.create(ctx, list);
    return list.entries.length === 1 && list.kind !== 'chart'
      ? this.entry(ctx, list, { draftId, index: 0 })
      : this.paginator.open(ctx, listPages, { draftId });
  }

  @Pages(listPages)
  async listPage(
    ctx: MemberContext,
    args: ArgsOf<typeof listPages>,
    slice: PageSlice,
  ): Promise<PageView> {
    const list = await this.drafts.read(ctx, args.draftId, listing);
    const message = listView(list, slice, pick.id(args, this.lock(ctx)));
    return { total: list.entries.length, message };
  }

  @Pages(lyricsPages)
  async lyricsPage(
    ctx: MemberContext,
    args: ArgsOf<typeof lyricsPages>,
    { offset }: PageSlice,
  ): Promise<PageView> {
    const list = await this.drafts.read(ctx, args.draftId, listing);
    const subject = list.entries[args.index]?.subject;
    if (!subject || !('song' in subject)) throw expired('Run the command again.');

    const { song } = subject;
    const [lyrics, figures] = await Promise.all([
      this.lrclib.lyrics(song),
      ifAvailable(this.genius.figures(song)),
    ]);
    if (!lyrics) throw lookupFailed('LRCLIB no longer has these lyrics.');
    const buttons = backButtons(list, back.id(args, this.lock(ctx)));
    const message = lyricsView({ song, lyrics, figures, index: offset }, buttons);
    return { total: lyrics.pages.length, message };
  }

  @Component(pick)
  pick(ctx: MemberContext, args: ArgsOf<typeof pick>): Reply {
    return picked.open(args, this.lock(ctx));
  }

  @Submitted(picked)
  async picked(
    ctx: MemberContext,
    { draftId }: ArgsOf<typeof picked>,
    { number }: FieldsOf<typeof picked>,
  ): Promise<Reply> {
    const list = await this.drafts.read(ctx, draftId, listing);
    return update(await this.entry(ctx, list, { draftId, index: Number(number) - 1 }));
  }

  @Component(back)
  async back(ctx: MemberContext, { draftId, index }: ArgsOf<typeof back>): Promise<Reply> {
    const page = Math.floor(index / listPages.spec.pageSize) + 1;
    return update(await this.paginator.open(ctx, listPages, { draftId }, page));
  }

  private async entry(
    ctx: MemberContext,
    list: Listing,
    args: ArgsOf<typeof back>,
  ): Promise<Message> {
    const subject = list.entries[args.index]?.subject;
    if (!subject)
      throw invalidRequest(`Number: must be a whole number from 1 to ${list.entries.length}`);
    if ('song' in subject) return this.paginator.open(ctx, lyricsPages, args);

    const profile =
      'profile' in subject ? subject.profile : await this.listings.screenTitle(subject.screenTitle);
    return profileView(profile, backButtons(list, back.id(args, this.lock(ctx))));
  }

  private lock({ userId }: MemberContext): Lock {
    return { ownerId: userId, expiresAt: this.clock.after(LIFETIME_MS) };
  }
}
