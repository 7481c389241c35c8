import { option } from '../../../../platform/index.js';
import { MAX_REASON } from '../limits.js';

export const forModerators = { access: 'moderator', audience: 'chosen' } as const;
export const forAdmins = { access: 'admin', audience: 'chosen' } as const;

export const reason = option.text('Why', MAX_REASON).optional();
