import { defineEntity, p } from '@mikro-orm/core';
import { column, tenantTable } from '../../../../platform/index.js';

/** The subject of a request for every member. Any other subject names a check of a few. */
export const WHOLE_LIST = 'list';

/** A question about a guild's members, which the process that holds its shard puts to Discord. */
export const StoredMemberRequest = defineEntity({
  name: 'StoredMemberRequest',
  ...tenantTable('member_requests'),
  properties: {
    guildId: column.id().primary(),
    subject: p.text().primary(),
    /** A check of over 100 members takes several requests. */
    part: p.integer().primary().autoincrement(false),
    userIds: column.ids(),
    /** How many members the answer will hold. */
    size: p.integer(),
    /** The job that waits for a check, with the subject as its key. */
    job: p.text().nullable(),
    isUrgent: p.boolean(),
    /** The earliest is asked first. A check is given up at this instant. */
    neededBy: column.instant(),
    createdAt: column.instant(),
    /** When it may be asked, or asked again. */
    dueAt: column.instant(),
    /** Tries on one connection that Discord has left unanswered. */
    silences: p.integer().default(0),
    /** These three describe the latest try. */
    nonce: p.text().nullable(),
    connectionId: p.text().nullable(),
    askedAt: column.instant().nullable(),
    /** Members of whom an event has told since then, which the answer may be older than. */
    changedIds: column.ids(),
    answeredAt: column.instant().nullable(),
  },
});

/** Who was in a chunk, until the last chunk of its answer has come. */
export const MemberChunk = defineEntity({
  name: 'MemberChunk',
  ...tenantTable('member_chunks'),
  properties: {
    guildId: column.id().primary(),
    nonce: p.text().primary(),
    index: p.integer().primary().autoincrement(false),
    userIds: column.ids(),
  },
});
