import { z } from 'zod';
import {
  defineCommand,
  duration,
  idOption,
  option,
  roleList,
  unlessNone,
} from '../../../../platform/index.js';
import {
  followList,
  MAX_RAFFLE_DESCRIPTION,
  MAX_RAFFLE_NAME,
  multiplier,
  RAFFLE_LENGTH,
  WINNERS,
} from '../raffle-terms.js';

const hoursOrDuration = z
  .string()
  .trim()
  .transform((typed) => (/^[\d.]+$/.test(typed) ? `${typed}h` : typed))
  .pipe(duration(RAFFLE_LENGTH));

const usernames = z
  .string()
  .transform(
    (typed) =>
      unlessNone(typed)
        ?.split(/[\s,@]+/)
        .filter(Boolean) ?? [],
  )
  .pipe(followList);

const name = option.text('What it is called', MAX_RAFFLE_NAME);
const points = option.points('What an entry costs');
const winners = option.integer('How many share the pot', WINNERS);
const length = option.parsed(
  'Hours from now, or a duration such as 90m or 3 days',
  hoursOrDuration,
);
const extras = {
  required_role: option.role('Who may enter: @everyone for anyone').optional(),
  follow_required: option
    .parsed('X usernames that entrants must follow, or none', usernames, 120)
    .optional(),
  role_multipliers: option
    .parsed(
      'Extra tickets, such as @VIP:3, @Member:2, or none',
      roleList(z.string().transform(Number).pipe(multiplier)),
      1000,
    )
    .optional(),
  description: option.text('More about it, or none', MAX_RAFFLE_DESCRIPTION).optional(),
};
const which = {
  raffle_id: idOption("The raffle: type its name, or the ID from its panel's footer"),
};

export const createCommand = defineCommand({
  name: 'raffle create',
  description: 'Start a raffle in this channel',
  access: 'admin',
  aliases: ['createraffle'],
  options: { name, points, winners, duration: length, ...extras },
});
export const editCommand = defineCommand({
  name: 'raffle edit',
  description: 'Change an active raffle',
  access: 'admin',
  aliases: ['editraffle'],
  options: {
    ...which,
    name: name.optional(),
    points: points.optional(),
    winners: winners.optional(),
    duration: length.optional(),
    ...extras,
  },
});
export const listCommand = defineCommand({
  name: 'raffle list',
  description: 'See the raffles and their IDs',
  access: 'admin',
  aliases: ['raffle-list'],
  options: {
    status: option
      .choice('Which ones', {
        active: 'Active',
        ended: 'Ended',
        cancelled: 'Cancelled',
        all: 'All',
      })
      .optional(),
  },
});
export const entriesCommand = defineCommand({
  name: 'raffle entries',
  description: 'See who has entered a raffle',
  access: 'admin',
  aliases: ['checkraffleentry'],
  options: which,
});
export const endCommand = defineCommand({
  name: 'raffle end',
  description: 'Draw a raffle now',
  access: 'admin',
  options: which,
});
export const cancelCommand = defineCommand({
  name: 'raffle cancel',
  description: 'Cancel a raffle and refund everyone',
  access: 'admin',
  options: which,
});
