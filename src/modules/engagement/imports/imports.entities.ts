import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { type Actor, ACTOR_TYPES, check, column, tenantTable } from '../../../platform/index.js';
import type { ImportKind } from './reading/rows.js';
import type { Findings, ImportOptions } from './report.js';

export const STATUSES = [
  'reading',
  'previewed',
  'applying',
  'applied',
  'undoing',
  'undone',
  'failed',
] as const;
export type ImportStatus = (typeof STATUSES)[number];

export const Import = defineEntity({
  name: 'Import',
  ...tenantTable('imports'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    kind: p.text().$type<ImportKind>(),
    status: p.text().$type<ImportStatus>(),
    options: p.json<ImportOptions>(),
    findings: p.json<Findings>().nullable(),
    /** Of the step under way. */
    rowsDone: p.integer(),
    error: p.text().nullable(),
    actorType: p.text().$type<Actor['type']>(),
    actorId: column.id().nullable(),
    createdAt: column.instant(),
  },
  checks: [
    check.oneOf('kind', ['xp', 'points']),
    check.oneOf('status', STATUSES),
    check.oneOf('actor_type', ACTOR_TYPES),
    ...check.notNegative('rows_done'),
  ],
});
export type Import = InferEntity<typeof Import>;

/** A large file, from its upload until a worker has read it. */
export const FilePart = defineEntity({
  name: 'ImportFilePart',
  ...tenantTable('import_file_parts'),
  properties: {
    guildId: column.id().primary(),
    importId: column.id().primary(),
    part: p.integer().primary().autoincrement(false),
    bytes: p.blob(),
    createdAt: column.instant(),
  },
});

/** Thousands of rows as arrays: what to set, and once applied, what that changed. */
export const Chunk = defineEntity({
  name: 'ImportChunk',
  ...tenantTable('import_chunks'),
  properties: {
    guildId: column.id().primary(),
    importId: column.id().primary(),
    part: p.integer().primary().autoincrement(false),
    userIds: column.ids(),
    amounts: column.ids(),
    voiceAmounts: column.ids(),
    /** For XP: each row's change in all, and in voice XP. */
    changes: column.ids().nullable(),
    voiceChanges: column.ids().nullable(),
    /** For points. */
    postingId: column.id().nullable(),
    createdAt: column.instant(),
  },
});
