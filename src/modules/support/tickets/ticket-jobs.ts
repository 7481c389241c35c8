import { z } from 'zod';
import { defineJob, definePanel, id, type Job, QUEUES } from '../../../platform/index.js';

const payload = z.object({ ticketId: id });
export type TicketJob = z.infer<typeof payload>;

/** A transcript is built in memory, so few are built at once. */
const queue = { name: 'transcripts', concurrency: 2, urgency: 'timely_messages' } as const;

export const recoverOpening = defineJob({
  name: 'tickets.recover_opening',
  title: 'Opening a ticket',
  payload,
  maxAttempts: Infinity,
});
export const watchTicket = defineJob({
  name: 'tickets.watch',
  title: 'Checking a ticket for silence',
  payload,
  queue: QUEUES.upkeep,
  maxAttempts: Infinity,
});
export const checkAttendance = defineJob({
  name: 'tickets.check_attendance',
  title: "Checking that a ticket's people are in the server",
  payload,
  queue: QUEUES.upkeep,
});
export const renameChannel = defineJob({
  name: 'tickets.rename',
  title: 'Renaming a ticket',
  payload,
});
export const tearDown = defineJob({
  name: 'tickets.tear_down',
  title: 'Closing a ticket',
  payload,
  queue,
  maxAttempts: Infinity,
});
export const snapshotTicket = defineJob({
  name: 'tickets.snapshot',
  title: 'Making a transcript',
  payload,
  queue,
});
export const postTranscript = defineJob({
  name: 'tickets.post_transcript',
  title: 'Posting a transcript',
  payload: payload.extend({ channelId: id }),
  queue,
});
export const checkChannels = defineJob({
  name: 'tickets.check_channels',
  title: 'Looking for deleted tickets',
  payload: z.object({}),
  queue: QUEUES.upkeep,
});
export const syncAccess = defineJob({
  name: 'tickets.sync_access',
  title: 'Changing who sees a ticket',
  payload: payload.extend({ targetIds: z.array(id) }),
});

export const supportPanel = definePanel({ kind: 'tickets', title: 'The ticket panel' });
/** The first message of a ticket, which shows its state. */
export const ticketHeader = definePanel({ kind: 'ticket', title: "A ticket's first message" });

/** One waiting job for each ticket, which holds up no other ticket's. */
export function forTicket({ name }: Job, ticketId: string, dueAt?: Date) {
  return { key: ticketId, lane: `${name}:${ticketId}`, dueAt };
}
