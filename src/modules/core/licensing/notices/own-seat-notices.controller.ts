import { Controller, Get } from '@nestjs/common';
import {
  Ctx,
  Operation,
  StandingsService,
  type SystemContext,
} from '../../../../platform/index.js';
import { noticeList, presentNotice } from './notice.schemas.js';
import { SeatNoticesService } from './seat-notices.service.js';

@Controller('v1/me/seat-notices')
export class OwnSeatNoticesController {
  constructor(
    private readonly notices: SeatNoticesService,
    private readonly standings: StandingsService,
  ) {}

  @Get()
  @Operation({
    id: 'listOwnSeatNotices',
    summary: "List what is ending, unpaid or has lapsed among the signed-in person's seats",
    description: 'Notices of the last 14 days that still hold, newest first, 20 at most.',
    access: 'user',
    reply: noticeList,
  })
  async list(@Ctx() ctx: SystemContext) {
    const current = await this.notices.current(ctx, { userId: ctx.actor.id ?? '0' });
    const guildIds = current.flatMap(({ seat }) => seat.guildId ?? []);
    const guilds = await this.standings.many(ctx, guildIds);
    const data = current.map((one) =>
      presentNotice(one, true, guilds.get(one.seat.guildId ?? '')?.tenant.name),
    );
    return { data, next_cursor: null };
  }
}
