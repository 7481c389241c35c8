import { Controller, Get } from '@nestjs/common';
import { z } from 'zod';
import {
  Ctx,
  GUILD,
  type GuildContext,
  id,
  listOf,
  Operation,
  Scopes,
  Standings,
  type SystemContext,
  timestamp,
} from '../../../platform/index.js';
import { NOTICE_KINDS } from './notice.entities.js';
import { holderText, serverText } from './notice.views.js';
import { type CurrentNotice, SeatNoticesService } from './seat-notices.service.js';

const noticeList = listOf(
  'SeatNotice',
  z
    .object({
      id,
      seat_id: id,
      kind: z.enum(NOTICE_KINDS).or(z.literal('ending')).meta({
        description: 'Whoever does not hold the seat sees `ending` in place of `payment_failed`.',
      }),
      message: z.string(),
      created_at: timestamp,
    })
    .meta({ id: 'SeatNotice' }),
);

const DATES = new Intl.DateTimeFormat('en-GB', {
  dateStyle: 'long',
  timeStyle: 'short',
  timeZone: 'UTC',
});

function present({ notice, seat }: CurrentNotice, isHolder: boolean, server: string | undefined) {
  const time = (instant: Date) => `${DATES.format(instant)} UTC`;
  const wording = { time, server, holder: undefined };
  return {
    id: notice.id,
    seat_id: seat.id,
    kind: notice.kind === 'payment_failed' && !isHolder ? ('ending' as const) : notice.kind,
    message: (isHolder ? holderText : serverText)(notice, seat, wording),
    created_at: notice.createdAt.toISOString(),
  };
}

/** The notices that the dashboard shows: those of the last 14 days that still hold, 20 at most. */
@Controller()
export class SeatNoticesController {
  constructor(
    private readonly notices: SeatNoticesService,
    private readonly standings: Standings,
    private readonly scopes: Scopes,
  ) {}

  @Get(`${GUILD}/license/notices`)
  @Operation({
    id: 'listSeatNotices',
    summary: "List what is ending or has lapsed among the server's seats",
    access: 'read',
    reply: noticeList,
  })
  async ofGuild(@Ctx() { guildId, actor, cause }: GuildContext) {
    const current = await this.notices.current(this.scopes.system(actor, cause), { guildId });
    const data = current.map((one) =>
      present(one, actor.type === 'member' && actor.id === one.seat.userId, 'this server'),
    );
    return { data, next_cursor: null };
  }

  @Get('v1/me/seat-notices')
  @Operation({
    id: 'listOwnSeatNotices',
    summary: "List what is ending, unpaid or has lapsed among the signed-in person's seats",
    access: 'user',
    reply: noticeList,
  })
  async own(@Ctx() ctx: SystemContext) {
    const current = await this.notices.current(ctx, { userId: ctx.actor.id ?? '0' });
    const guildIds = current.flatMap(({ seat }) => seat.guildId ?? []);
    const guilds = await this.standings.many(ctx, guildIds);
    const data = current.map((one) =>
      present(one, true, guilds.get(one.seat.guildId ?? '')?.tenant.name),
    );
    return { data, next_cursor: null };
  }
}
