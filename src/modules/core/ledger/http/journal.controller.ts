import { Controller, Get, Query, StreamableFile } from '@nestjs/common';
import { z } from 'zod';
import {
  actorSchema,
  csvRows,
  Ctx,
  GUILD,
  GUILD_LIMITS,
  type GuildContext,
  id,
  listOf,
  Operation,
  pageById,
  pageQuery,
  pointsOut,
  text,
  timestamp,
  toCsv,
  toDecimal,
} from '../../../../platform/index.js';
import {
  ENTRIES_SHOWN,
  LedgerJournalService,
  type JournalEntry,
  type JournalFilter,
  type JournalPosting,
} from '../ledger-journal.service.js';

const COLUMNS = [
  ...['posting_id', 'created_at', 'kind', 'reason', 'actor_type', 'actor_id'],
  ...['account', 'user_id', 'amount'],
];

const filterQuery = z.object({
  user_id: id.optional().meta({ description: "Only postings that touch this member's wallet." }),
  kind: text(100).optional(),
  from: timestamp.optional(),
  to: timestamp.optional().meta({ description: 'Not included.' }),
});
const listQuery = pageQuery.extend(filterQuery.shape);
type FilterQuery = z.infer<typeof filterQuery>;

const entrySchema = z.object({
  account: z.string().meta({ examples: ['wallet', 'issuer', 'escrow', 'fees'] }),
  user_id: id.nullable().meta({ description: "A wallet's owner." }),
  amount: pointsOut,
});
const postingSchema = z.object({
  id,
  kind: z.string(),
  reason: z.string().nullable(),
  actor: actorSchema,
  reverses_posting_id: id.nullable(),
  amount: pointsOut.meta({ description: 'How much moved in all.' }),
  entry_count: z.int(),
  entries: z
    .array(entrySchema)
    .meta({ description: `The first ${ENTRIES_SHOWN}. The export has them all.` }),
  created_at: timestamp,
});
const kindsSchema = z.object({ kinds: z.array(z.string()) }).meta({ id: 'LedgerKinds' });

function filterOf({ user_id, kind, from, to }: FilterQuery): JournalFilter {
  return {
    userId: user_id,
    kind,
    from: from ? new Date(from) : undefined,
    to: to ? new Date(to) : undefined,
  };
}

function presentEntry({ accountKind, ownerId, amount }: JournalEntry) {
  return {
    account: accountKind,
    user_id: accountKind === 'wallet' && id.safeParse(ownerId).success ? ownerId : null,
    amount: toDecimal(BigInt(amount)),
  };
}

function present(posting: JournalPosting): z.input<typeof postingSchema> {
  return {
    id: posting.id,
    kind: posting.kind,
    reason: posting.reason,
    actor: { type: posting.actorType, id: posting.actorId },
    reverses_posting_id: posting.reversesId,
    amount: toDecimal(BigInt(posting.amount)),
    entry_count: posting.entryCount,
    entries: posting.entries.map(presentEntry),
    created_at: new Date(posting.createdAt).toISOString(),
  };
}

@Controller(`${GUILD}/ledger`)
export class JournalController {
  constructor(private readonly journal: LedgerJournalService) {}

  @Get('postings')
  @Operation({
    id: 'listPostings',
    summary: "List the ledger's postings, newest first",
    access: 'read',
    reply: listOf('LedgerPosting', postingSchema),
  })
  list(@Ctx() ctx: GuildContext, @Query({ schema: listQuery }) query: z.infer<typeof listQuery>) {
    return pageById(query, (slice) => this.journal.postings(ctx, filterOf(query), slice), present);
  }

  @Get('postings.csv')
  @Operation({
    id: 'exportPostings',
    summary: 'Export postings as CSV, with a row for each entry',
    access: 'read',
    tier: 'none',
    produces: 'text/csv',
  })
  export(@Ctx() ctx: GuildContext, @Query({ schema: filterQuery }) query: FilterQuery) {
    const file = GUILD_LIMITS.exports.stream(ctx.guildId, this.csv(ctx, filterOf(query)));
    return new StreamableFile(file, {
      type: 'text/csv; charset=utf-8',
      disposition: 'attachment; filename="ledger.csv"',
    });
  }

  @Get('kinds')
  @Operation({
    id: 'getPostingKinds',
    summary: 'Name the kinds of posting that the server has had lately',
    access: 'read',
    reply: kindsSchema,
  })
  async kinds(@Ctx() ctx: GuildContext) {
    return { kinds: await this.journal.recentKinds(ctx) };
  }

  private async *csv(ctx: GuildContext, filter: JournalFilter): AsyncGenerator<Buffer> {
    yield toCsv(COLUMNS, []);
    for await (const rows of this.journal.entries(ctx, filter)) {
      yield csvRows(
        rows.map((row) => {
          const { postingId, createdAt, kind, reason, actorType, actorId } = row;
          const at = new Date(createdAt).toISOString();
          const { account, user_id, amount } = presentEntry(row);
          return [postingId, at, kind, reason, actorType, actorId, account, user_id, amount];
        }),
      );
    }
  }
}
