import {
  Body,
  Controller,
  Get,
  Param,
  Post,
  Query,
  Req,
  Res,
  StreamableFile,
} from '@nestjs/common';
import { ApiResponse } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import {
  Ctx,
  emptyBody,
  GUILD,
  type GuildContext,
  id,
  listOf,
  notFound,
  Operation,
  pageById,
  type PageQuery,
  pageQuery,
  timestamp,
  Upload,
} from '../../../platform/index.js';
import { balanceLimit } from '../../core/ledger/index.js';
import { PRESETS } from '../leveling/index.js';
import { ScoreExportsService } from './score-exports.service.js';
import { uploads } from './import-limit.js';
import { type Import, STATUSES } from './imports.entities.js';
import { importsBusy, rowsRefused, unreadableFile, wrongImportStatus } from './imports.errors.js';
import { ImportsService, isUnderWay, MAX_FILE_BYTES } from './imports.service.js';
import { findings } from './report.js';

const kind = z.enum(['xp', 'points'], 'must be xp or points');
const flag = (description: string) =>
  z
    .enum(['true', 'false', '1', '0', ''], 'must be true or false')
    .optional()
    .meta({ description })
    .transform((value) => value === 'true' || value === '1');

const createQuery = z.object({
  kind,
  dry_run: flag('Only preview. The preview can then be applied without a second upload.'),
  skip_refused: flag('Import the other rows if some are refused.'),
  keep: z
    .enum(['xp', 'levels'])
    .default('xp')
    .meta({ description: '`levels` gives each member the XP that their old level takes here.' }),
  source_curve: z
    .enum(PRESETS)
    .optional()
    .meta({ description: "The old bot's curve, where the file does not tell." }),
});
const applyBody = z.strictObject({ skip_refused: z.boolean().default(false) }).prefault({});
const exportQuery = z.object({ kind });

const importSchema = z
  .object({
    id,
    kind,
    status: z.enum(STATUSES),
    rows_done: z.int().meta({ description: 'The progress of the step under way.' }),
    error: z.string().nullable(),
    created_at: timestamp,
    ...findings.partial().shape,
  })
  .meta({ id: 'Import', description: 'The findings are there once the file has been read.' });

const UnderWay = ApiResponse({
  status: 202,
  description: 'A large import goes on. Poll its `Location`.',
  standardSchema: importSchema,
});

function present(found: Import): z.input<typeof importSchema> {
  const { kind, status, rowsDone, error, createdAt } = found;
  return {
    id: found.id,
    kind,
    status,
    rows_done: rowsDone,
    error: error ?? null,
    created_at: createdAt.toISOString(),
    ...found.findings,
  };
}

function answer(reply: FastifyReply, found: Import): z.input<typeof importSchema> {
  if (isUnderWay(found))
    reply.status(202).header('location', `/v1/guilds/${found.guildId}/imports/${found.id}`);
  return present(found);
}

@Controller(GUILD)
export class ImportsController {
  constructor(
    private readonly imports: ImportsService,
    private readonly exports: ScoreExportsService,
  ) {}

  @Post('imports')
  @Upload(MAX_FILE_BYTES)
  @UnderWay
  @Operation({
    id: 'createImport',
    summary: "Import XP or points from another bot's file",
    access: 'write',
    reply: importSchema,
    refusals: [unreadableFile, rowsRefused, importsBusy, balanceLimit],
    limit: uploads,
    ownTransactions: true,
  })
  async create(
    @Ctx() ctx: GuildContext,
    @Query({ schema: createQuery })
    { kind, dry_run: isDryRun, ...options }: z.infer<typeof createQuery>,
    @Req() { body }: FastifyRequest<{ Body: Buffer }>,
    @Res({ passthrough: true }) reply: FastifyReply,
  ) {
    return answer(reply, await this.imports.create(ctx, body, kind, options, isDryRun));
  }

  @Get('imports')
  @Operation({
    id: 'listImports',
    summary: 'List imports, newest first',
    access: 'read',
    reply: listOf('Import', importSchema),
  })
  list(@Ctx() ctx: GuildContext, @Query({ schema: pageQuery }) query: PageQuery) {
    return pageById(query, (slice) => this.imports.list(ctx, slice), present);
  }

  @Get('imports/:import_id')
  @Operation({
    id: 'getImport',
    summary: "Read an import's report and progress",
    access: 'read',
    reply: importSchema,
    refusals: [notFound],
  })
  async get(@Ctx() ctx: GuildContext, @Param('import_id', { schema: id }) importId: string) {
    return present(await this.imports.find(ctx, importId));
  }

  @Post('imports/:import_id/apply')
  @UnderWay
  @Operation({
    id: 'applyImport',
    summary: 'Apply a previewed import',
    access: 'write',
    reply: importSchema,
    refusals: [notFound, rowsRefused, wrongImportStatus, importsBusy],
  })
  async apply(
    @Ctx() ctx: GuildContext,
    @Param('import_id', { schema: id }) importId: string,
    @Body({ schema: applyBody }) body: z.infer<typeof applyBody>,
    @Res({ passthrough: true }) reply: FastifyReply,
  ) {
    return answer(reply, await this.imports.apply(ctx, importId, body.skip_refused));
  }

  @Post('imports/:import_id/undo')
  @UnderWay
  @Operation({
    id: 'undoImport',
    summary: 'Undo an import, within 30 days',
    access: 'write',
    reply: importSchema,
    refusals: [notFound, wrongImportStatus, importsBusy],
  })
  async undo(
    @Ctx() ctx: GuildContext,
    @Param('import_id', { schema: id }) importId: string,
    @Body({ schema: emptyBody }) _body: object,
    @Res({ passthrough: true }) reply: FastifyReply,
  ) {
    return answer(reply, await this.imports.undo(ctx, importId));
  }

  @Get('exports')
  @Operation({
    id: 'exportTotals',
    summary: "Export everyone's XP or balance as CSV",
    access: 'read',
    tier: 'none',
    produces: 'text/csv',
  })
  export(
    @Ctx() ctx: GuildContext,
    @Query({ schema: exportQuery }) query: z.infer<typeof exportQuery>,
  ) {
    const headers = {
      type: 'text/csv; charset=utf-8',
      disposition: `attachment; filename="${query.kind}.csv"`,
    };
    return new StreamableFile(this.exports.download(ctx, query.kind), headers);
  }
}
