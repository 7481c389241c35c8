import { setTimeout as sleep } from 'node:timers/promises';

const SECONDS = 10;
const TICK_MS = 20;
const COMMANDS = ['/points balance', '/voltage status', '/top'];

/**
 * Sends messages at a steady rate, with a slash command in every tick. Returns how many messages it
 * sent, and each command's time from when it was due to its whole answer, in order of length.
 */
export async function commandsUnder(flood, messagesASecond) {
  const [session] = flood.sessions;
  const messagesATick = Math.round((messagesASecond * TICK_MS) / 1000);
  const ticks = Array.from({ length: (SECONDS * 1000) / TICK_MS }, () => {
    // The command's number is kept free, since the messages are framed ahead of time.
    const before = session.sequence;
    session.sequence += 1;
    return { before, send: flood.prepare(messagesATick) };
  });
  const last = session.sequence;

  const startedAt = performance.now();
  const answers = [];
  for (const [index, { before, send }] of ticks.entries()) {
    const dueAt = startedAt + index * TICK_MS;
    await sleep(Math.max(0, dueAt - performance.now()));
    session.sequence = before;
    const person = flood.people[(index * 7919) % flood.people.length];
    const answer = person.runs(COMMANDS[index % COMMANDS.length]);
    answers.push(answer.then(() => performance.now() - dueAt));
    send();
  }
  session.sequence = last;
  const times = await Promise.all(answers);
  return { messages: messagesATick * ticks.length, times: times.sort((a, b) => a - b) };
}
