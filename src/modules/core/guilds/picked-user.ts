import type { PickedUser } from '../../../platform/index.js';
import { notAMember, notAPerson } from './guild-directory.service.js';

/** The id of a picked user, who must be a person. They may have left the guild. */
export function personOf({ userId, isBot }: PickedUser): string {
  if (isBot) throw notAPerson('Bots cannot take part. Pick a person.');
  return userId;
}

/** The id of a picked user, who must be a person in this guild. */
export function memberOf(user: PickedUser): string {
  if (!user.isMember && !user.isBot) throw notAMember(`${user.displayName} is not in this server.`);
  return personOf(user);
}
