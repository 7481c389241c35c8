import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { Injectable } from '@nestjs/common';
import {
  type ArgsOf,
  CatalogService,
  Clock,
  Command,
  Component,
  defineCommand,
  defineRefusal,
  type FieldsOf,
  invalidRequest,
  type MemberContext,
  MINUTE,
  type Reply,
  Submitted,
  update,
  whatCanStay,
} from '../../../../platform/index.js';
import { ErasuresService } from '../erasures.service.js';
import { DataExportsService } from '../data-exports.service.js';
import { OptOutsService } from '../opt-outs.service.js';
import * as controls from './privacy.definitions.js';
import { erasedView, eraseWarning, exportView, privacyPanel } from './privacy.views.js';

const exportTooLarge = defineRefusal('export_too_large', 'too_large', 'The export is too large');

/** What Discord lets a bot attach in any server. */
const MAX_FILE_BYTES = 10 * 1024 * 1024;

const privacy = defineCommand({
  name: 'privacy',
  description: 'Export or erase your data, or stop being tracked',
  access: 'member',
});

function attached(name: string, data: Buffer | undefined): Reply {
  if (data && data.length <= MAX_FILE_BYTES) return exportView({ name, data });
  throw exportTooLarge("Discord takes 10 MB at most. Use the API, or ask the bot's operator.");
}

@Injectable()
export class PrivacyCommands {
  constructor(
    private readonly exports: DataExportsService,
    private readonly erasures: ErasuresService,
    private readonly optOuts: OptOutsService,
    private readonly clock: Clock,
    private readonly catalog: CatalogService,
  ) {}

  @Command(privacy)
  async open(ctx: MemberContext): Promise<Reply> {
    const isTracked = await this.optOuts.isTracked(ctx, ctx.userId);
    return privacyPanel(isTracked, ctx.access, whatCanStay(this.catalog.tables));
  }

  @Component(controls.tracking)
  async track(ctx: MemberContext, { to }: ArgsOf<typeof controls.tracking>): Promise<Reply> {
    await this.optOuts.set(ctx, ctx.userId, to === 'on');
    return update(privacyPanel(to === 'on', ctx.access, whatCanStay(this.catalog.tables)));
  }

  @Component(controls.exportMine)
  async exportMine(ctx: MemberContext): Promise<Reply> {
    const json = Buffer.from(await this.exports.member(ctx, ctx.userId));
    return json.length > MAX_FILE_BYTES
      ? attached('my-data.json.gz', await promisify(gzip)(json))
      : attached('my-data.json', json);
  }

  @Component(controls.askToEraseMine)
  askToEraseMine({ userId }: MemberContext): Reply {
    const lock = { ownerId: userId, expiresAt: this.clock.after(5 * MINUTE) };
    return eraseWarning(lock, whatCanStay(this.catalog.tables));
  }

  @Component(controls.eraseMine)
  async eraseMine(ctx: MemberContext): Promise<Reply> {
    return update(erasedView('Your data is erased', await this.erasures.member(ctx, ctx.userId)));
  }

  @Component(controls.exportGuild)
  async exportGuild(ctx: MemberContext): Promise<Reply> {
    const data = await this.exports.guild(ctx, MAX_FILE_BYTES);
    return attached(`server-${ctx.guildId}.json.gz`, data);
  }

  @Component(controls.askToEraseGuild)
  askToEraseGuild(): Reply {
    return controls.eraseGuild.open({});
  }

  @Submitted(controls.eraseGuild)
  async eraseGuild(
    ctx: MemberContext,
    _args: object,
    { name }: FieldsOf<typeof controls.eraseGuild>,
  ): Promise<Reply> {
    if (name !== ctx.standing.tenant.name.trim()) {
      throw invalidRequest("That is not this server's name. Nothing was erased.");
    }
    return erasedView("The server's data is erased", await this.erasures.guild(ctx));
  }
}
