import { GuildLimit, rateLimited, WorkPace } from '../../../platform/index.js';

const MAX_UNDER_WAY = 10;

const refuse = () =>
  rateLimited(
    `A server may have ${MAX_UNDER_WAY} downloads of its data under way. Try again when one is done.`,
    { retry_after: 1 },
  );

/** Sending a finished file is cheap, so it neither waits nor rests with the server's other exports. */
export const downloads = new GuildLimit(
  { running: MAX_UNDER_WAY, underWay: MAX_UNDER_WAY, refuse },
  new WorkPace(),
);
