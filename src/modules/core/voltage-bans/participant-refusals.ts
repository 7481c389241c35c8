import { notAMember, notAPerson } from '../guilds/index.js';
import { walletRestricted } from './voltage-bans.service.js';

/** What any route that acts for a member may refuse with. */
export const PARTICIPANT_REFUSALS = [notAPerson, notAMember, walletRestricted];
