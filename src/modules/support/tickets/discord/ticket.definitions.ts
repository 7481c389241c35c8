import { arg, defineComponent, defineForm, text } from '../../../../platform/index.js';
import { MAX_CLOSE_REASON, MAX_TOPIC } from '../http/tickets.schemas.js';

const onTicket = { access: 'member', args: { ticketId: arg.id } } as const;

export const openButton = defineComponent({
  name: 'ticket.open',
  access: 'member',
  args: { categoryId: arg.id },
});
export const firstOpenButton = defineComponent({
  name: 'ticket.open_first',
  access: 'member',
  args: {},
});
export const claimButton = defineComponent({ name: 'ticket.claim', ...onTicket });
export const releaseButton = defineComponent({ name: 'ticket.release', ...onTicket });
export const closeButton = defineComponent({ name: 'ticket.close', ...onTicket });
export const remarksButton = defineComponent({ name: 'ticket.remarks', ...onTicket });
export const starButton = defineComponent({
  name: 'ticket.rate',
  access: 'member',
  args: { ticketId: arg.id, stars: arg.integer.min(1).max(5) },
});

export const topicForm = defineForm({
  name: 'ticket.topic',
  access: 'member',
  args: { categoryId: arg.id },
  title: 'Open a ticket',
  fields: {
    topic: {
      label: 'What do you need help with?',
      max: MAX_TOPIC,
      multiline: true,
      schema: text(MAX_TOPIC),
    },
  },
});

export const closeForm = defineForm({
  name: 'ticket.closing',
  ...onTicket,
  title: 'Close this ticket',
  fields: {
    reason: {
      label: 'Reason',
      max: MAX_CLOSE_REASON,
      optional: true,
      multiline: true,
      schema: text(MAX_CLOSE_REASON).optional(),
    },
  },
});

export const remarksForm = defineForm({
  name: 'ticket.remarked',
  ...onTicket,
  title: 'Your remarks',
  fields: { remarks: { label: 'Remarks', max: 1000, multiline: true, schema: text(1000) } },
});
