import { Injectable } from '@nestjs/common';
import {
  arg,
  type ArgsOf,
  card,
  Command,
  defineCommand,
  definePager,
  id,
  type MemberContext,
  option,
  type OptionsOf,
  Pages,
  type PageSlice,
  type PageView,
  PaginatorService,
  type Reply,
  type Suggestion,
  Suggests,
} from '../../../../platform/index.js';
import { MAX_NOTE, MAX_NOTES } from '../limits.js';
import { noteCard, profileCard } from '../members/member.views.js';
import { MemberRecordsService } from '../members/member-records.service.js';
import { forModerators } from './shared-options.js';

const user = option.user('The member');

const whois = defineCommand({
  name: 'moderation whois',
  description: "See someone's dates, roles and record",
  ...forModerators,
  aliases: ['userinfo'],
  options: { user },
});
const addNote = defineCommand({
  name: 'moderation note add',
  description: 'Write a note that only the staff sees',
  ...forModerators,
  options: { user, text: option.text('The note', MAX_NOTE) },
});
const listNotes = defineCommand({
  name: 'moderation note list',
  description: 'Read the notes on a member',
  ...forModerators,
  options: { user },
});
const removeNote = defineCommand({
  name: 'moderation note remove',
  description: 'Delete a note',
  ...forModerators,
  options: { note_id: option.parsed("The note's id, or search its text", id) },
});
const notePages = definePager({
  name: 'notes',
  access: 'moderator',
  args: { userId: arg.id },
  pageSize: 3,
});

@Injectable()
export class RecordCommands {
  constructor(
    private readonly records: MemberRecordsService,
    private readonly paginator: PaginatorService,
  ) {}

  @Command(whois)
  async whois(ctx: MemberContext, options: OptionsOf<typeof whois>): Promise<Reply> {
    return card(profileCard(await this.records.profile(ctx, options.user.userId)));
  }

  @Command(addNote)
  async addNote(ctx: MemberContext, options: OptionsOf<typeof addNote>): Promise<Reply> {
    const note = await this.records.addNote(ctx, options.user.userId, options.text);
    return card(noteCard('Note added', note.userId, [note]));
  }

  @Command(listNotes)
  listNotes(ctx: MemberContext, options: OptionsOf<typeof listNotes>): Promise<Reply> {
    return this.paginator.open(ctx, notePages, { userId: options.user.userId });
  }

  @Pages(notePages)
  async page(
    ctx: MemberContext,
    { userId }: ArgsOf<typeof notePages>,
    slice: PageSlice,
  ): Promise<PageView> {
    return {
      total: await this.records.countNotes(ctx, userId),
      message: card(noteCard('Notes', userId, await this.records.notes(ctx, userId, slice))),
    };
  }

  @Command(removeNote)
  async removeNote(ctx: MemberContext, options: OptionsOf<typeof removeNote>): Promise<Reply> {
    const note = await this.records.removeNote(ctx, options.note_id);
    return card(noteCard('Note removed', note.userId, [note]));
  }

  @Suggests(removeNote, 'note_id')
  async suggest(ctx: MemberContext, typed: string): Promise<Suggestion[]> {
    return (await this.records.notes(ctx, undefined, { limit: MAX_NOTES }))
      .filter((note) => `${note.id} ${note.text}`.toLowerCase().includes(typed.toLowerCase()))
      .map((note) => ({ name: note.text, value: note.id }));
  }
}
