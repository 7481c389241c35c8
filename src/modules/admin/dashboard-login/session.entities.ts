import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { column, systemTable } from '../../../platform/index.js';

/** One of a person's servers, as Discord listed it when they signed in. */
export interface ListedGuild {
  readonly id: string;
  readonly name: string;
  readonly icon: string | null;
  /** Whether they could add a bot to it. It grants nothing here. */
  readonly manages: boolean;
}

export const Session = defineEntity({
  name: 'Session',
  ...systemTable('dashboard_sessions'),
  properties: {
    hash: p.text().primary(),
    userId: column.id(),
    name: p.text(),
    avatar: p.text().nullable(),
    guilds: p.json<ListedGuild[]>(),
    expiresAt: column.instant(),
  },
  indexes: [{ properties: ['userId'] }],
});
export type Session = InferEntity<typeof Session>;
