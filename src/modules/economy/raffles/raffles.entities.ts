import { defineEntity, type InferEntity, p } from '@mikro-orm/core';
import { check, column, tenantTable } from '../../../platform/index.js';

export const RAFFLE_STATUSES = ['active', 'ended', 'cancelled'] as const;
export type RaffleStatus = (typeof RAFFLE_STATUSES)[number];

export interface Multiplier {
  readonly roleId: string;
  readonly multiplier: number;
}

/** The roles that got a member in, and their tickets. */
export interface EnteredWith {
  readonly requiredRoleId: string | null;
  readonly multipliers: readonly Multiplier[];
}

/** While it is active, the escrow with its id holds the pot. Whatever changes it locks this row. */
export const Raffle = defineEntity({
  name: 'Raffle',
  ...tenantTable('raffles'),
  properties: {
    guildId: column.id().primary(),
    id: column.id().primary(),
    name: p.text(),
    description: p.text().nullable(),
    cost: column.amount(),
    winnerCount: p.integer(),
    requiredRoleId: column.id().nullable(),
    multipliers: p.json<Multiplier[]>(),
    /** X usernames, in lower case. */
    requiredFollows: p.json<string[]>(),
    channelId: column.id().nullable(),
    status: p.text().$type<RaffleStatus>(),
    entrantCount: p.integer(),
    ticketCount: p.integer(),
    pot: column.amount(),
    seedHash: p.text(),
    sealedSeed: p.text(),
    /** In the clear once it has been used. */
    seed: p.text().nullable(),
    createdAt: column.instant(),
    endsAt: column.instant(),
    closedAt: column.instant().nullable().index(),
  },
  checks: [
    check.oneOf('status', RAFFLE_STATUSES),
    check.emptyWhile('closed_at', ['active']),
    ...check.positive('winner_count'),
    ...check.notNegative('cost', 'entrant_count', 'ticket_count', 'pot'),
  ],
});
export type Raffle = InferEntity<typeof Raffle>;

export const RaffleEntry = defineEntity({
  name: 'RaffleEntry',
  ...tenantTable('raffle_entries'),
  properties: {
    guildId: column.id().primary(),
    raffleId: column.id().primary(),
    /** From 1, in the order of entering. The draw goes by it, so an erasure does not change that. */
    number: p.integer().primary().autoincrement(false),
    userId: column.id().nullable(),
    /** The member's best multiplier when they entered. The draw lowers it if that role is lost. */
    tickets: p.integer(),
    /** Without it, the raffle's own rules stand in. */
    enteredWith: p.json<EnteredWith>().nullable(),
    paid: column.amount(),
    /** The round in which it was drawn. One that was drawn and has no prize was skipped. */
    round: p.integer().nullable(),
    prize: column.amount().nullable(),
    createdAt: column.instant(),
  },
  uniques: [{ name: 'raffle_entries_once', properties: ['guildId', 'raffleId', 'userId'] }],
  checks: [...check.positive('number'), ...check.notNegative('tickets', 'paid', 'prize')],
});
export type RaffleEntry = InferEntity<typeof RaffleEntry>;

/** What X said of a member, for one raffle. Their token is used for that and not kept. */
export const FollowCheck = defineEntity({
  name: 'FollowCheck',
  ...tenantTable('raffle_follow_checks'),
  properties: {
    guildId: column.id().primary(),
    raffleId: column.id().primary(),
    userId: column.id().primary(),
    xUserId: p.text().nullable(),
    follows: p.json<string[]>(),
    attempts: p.integer(),
    createdAt: column.instant(),
  },
  uniques: [
    { name: 'raffle_follow_checks_account', properties: ['guildId', 'raffleId', 'xUserId'] },
  ],
  checks: check.positive('attempts'),
});
