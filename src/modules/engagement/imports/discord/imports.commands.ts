import { Injectable } from '@nestjs/common';
import {
  arg,
  type ArgsOf,
  Command,
  Component,
  defineCommand,
  defineComponent,
  downloadAttachment,
  type MemberContext,
  type Message,
  notFound,
  option,
  type OptionsOf,
  readUpTo,
  type Reply,
  success,
  update,
  warning,
} from '../../../../platform/index.js';
import { PRESETS } from '../../leveling/index.js';
import { ScoreExportsService } from '../score-exports.service.js';
import { uploads } from '../import-limit.js';
import type { Import } from '../imports.entities.js';
import { ImportsService, MAX_FILE_BYTES } from '../imports.service.js';
import { importMessage } from './imports.views.js';

const MAX_ATTACHMENT_BYTES = 10 * 2 ** 20;

const access = 'admin';
const kind = option.choice('XP, unless you pick points', { xp: 'XP', points: 'Points' }).optional();

const importFile = defineCommand({
  name: 'xp import',
  description: "Bring in XP or points from another bot's file, with a preview first",
  access,
  aliases: ['migrate-xp'],
  options: {
    file: option.attachment('The export. Leave it out to see or undo the last import').optional(),
    kind,
    keep: option
      .choice('What stays the same; XP by default', { xp: 'XP', levels: 'Levels' })
      .optional(),
    source_curve: option
      .choice(
        "The old bot's curve, if the file does not tell",
        Object.fromEntries(PRESETS.map((name) => [name, name])),
      )
      .optional(),
  },
});
const exportFile = defineCommand({
  name: 'xp export',
  description: "Get everyone's XP or balance as a CSV file",
  access,
  tier: 'none',
  options: { kind },
});
const act = defineComponent({
  name: 'import',
  access,
  args: { importId: arg.id, action: arg.oneOf('refresh', 'apply', 'undo') },
});

function show(found: Import): Message {
  return importMessage(found, (action) => act.id({ importId: found.id, action }));
}

@Injectable()
export class ImportsCommands {
  constructor(
    private readonly imports: ImportsService,
    private readonly exports: ScoreExportsService,
  ) {}

  @Command(importFile)
  async preview(
    ctx: MemberContext,
    { file, kind = 'xp', keep = 'xp', source_curve: curve }: OptionsOf<typeof importFile>,
  ): Promise<Reply> {
    if (!file) {
      const [last] = await this.imports.list(ctx, { limit: 1 });
      if (!last)
        throw notFound("Nothing has been imported yet. Attach the other bot's export as the file.");
      return show(last);
    }
    const options = {
      keep,
      source_curve: PRESETS.find((name) => name === curve),
      skip_refused: false,
    };
    return uploads.run(ctx.guildId, async () => {
      const bytes = await downloadAttachment(file, 'file', MAX_FILE_BYTES);
      return show(await this.imports.create(ctx, bytes, kind, options, true));
    });
  }

  @Component(act)
  async act(ctx: MemberContext, { importId, action }: ArgsOf<typeof act>): Promise<Reply> {
    if (action === 'apply') return update(show(await this.imports.apply(ctx, importId, true)));
    return update(
      show(
        await (action === 'undo'
          ? this.imports.undo(ctx, importId)
          : this.imports.find(ctx, importId)),
      ),
    );
  }

  @Command(exportFile)
  async export(ctx: MemberContext, { kind = 'xp' }: OptionsOf<typeof exportFile>): Promise<Reply> {
    const csv = await readUpTo(this.exports.download(ctx, kind), MAX_ATTACHMENT_BYTES);
    if (!csv)
      return warning(
        'Too large for Discord',
        `Fetch it from the API: \`GET /v1/guilds/${ctx.guildId}/exports?kind=${kind}\`.`,
      );
    return {
      ...success('Export ready', '`/xp import` reads this file back exactly.'),
      files: [{ name: `${kind}.csv`, data: csv }],
    };
  }
}
