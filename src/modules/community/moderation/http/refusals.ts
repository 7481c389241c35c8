import { discordRefused, notFound } from '../../../../platform/index.js';
import { botNotAllowed } from '../../../core/guilds/index.js';
import { actionUnderWay, protectedMember, unconfirmed } from '../moderation.errors.js';

export const ON_A_MEMBER = [notFound, protectedMember, discordRefused];
export const ON_DISCORD = [botNotAllowed, actionUnderWay, unconfirmed];

/** For a POST that waits on Discord. */
export const WRITE = { access: 'write', ownTransactions: true } as const;
