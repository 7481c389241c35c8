import { Controller, Get } from '@nestjs/common';
import {
  Ctx,
  GUILD,
  type GuildContext,
  Operation,
  ScopesService,
} from '../../../../platform/index.js';
import { noticeList, presentNotice } from './notice.schemas.js';
import { SeatNoticesService } from './seat-notices.service.js';

@Controller(`${GUILD}/license/notices`)
export class SeatNoticesController {
  constructor(
    private readonly notices: SeatNoticesService,
    private readonly scopes: ScopesService,
  ) {}

  @Get()
  @Operation({
    id: 'listSeatNotices',
    summary: "List what is ending or has lapsed among the server's seats",
    description: 'Notices of the last 14 days that still hold, newest first, 20 at most.',
    access: 'read',
    reply: noticeList,
  })
  async list(@Ctx() { guildId, actor, cause }: GuildContext) {
    const current = await this.notices.current(this.scopes.system(actor, cause), { guildId });
    const data = current.map((one) =>
      presentNotice(one, actor.type === 'member' && actor.id === one.seat.userId, 'this server'),
    );
    return { data, next_cursor: null };
  }
}
