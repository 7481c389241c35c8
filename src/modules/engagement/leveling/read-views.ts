import { readView } from '../../../platform/index.js';
import { MemberXp } from './leveling.entities.js';

export const MEMBER_XP = readView(MemberXp, ['guildId', 'userId', 'textXp', 'voiceXp']);
