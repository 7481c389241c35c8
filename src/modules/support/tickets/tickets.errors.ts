import { defineRefusal } from '../../../platform/index.js';

export const noCategories = defineRefusal(
  'no_ticket_categories',
  'conflict',
  'Tickets are not set up',
);
export const categoryExists = defineRefusal(
  'ticket_category_exists',
  'conflict',
  'That name is taken',
);
export const tooManyCategories = defineRefusal(
  'too_many_ticket_categories',
  'conflict',
  'Too many categories',
);
export const tooManyTickets = defineRefusal(
  'too_many_tickets',
  'conflict',
  'Too many open tickets',
);
export const openingTooOften = defineRefusal(
  'too_many_tickets_today',
  'conflict',
  'Too many tickets today',
);
export const stillSeesTicket = defineRefusal(
  'still_sees_ticket',
  'conflict',
  'They would still see it',
);
export const ticketNotOpen = defineRefusal(
  'ticket_not_open',
  'conflict',
  'This ticket is not open',
);
export const ticketClaimed = defineRefusal('ticket_claimed', 'conflict', 'Already claimed');
export const alreadyRated = defineRefusal('already_rated', 'conflict', 'Already answered');
