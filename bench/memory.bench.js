import { Listener } from './support/chat.js';
import { Flood } from './support/flood.js';

const MESSAGES_AT_ONCE = 100_000;

/** Every member writes once. */
async function peakAt(server, guilds, members) {
  const flood = await Flood.open({ guilds, members });
  const galvan = await Listener.start(flood, await server.ensureDatabase(`memory${guilds}`), true);
  try {
    for (let sent = 0; sent < members; sent += MESSAGES_AT_ONCE) {
      flood.prepare(MESSAGES_AT_ONCE)();
      await galvan.committed();
    }
    await galvan.check(members, true);
    return galvan.child.peakMegabytes;
  } finally {
    await galvan.stop();
    await flood.discord.stop();
  }
}

export async function run(server) {
  const small = await peakAt(server, 1000, 100_000);
  const large = await peakAt(server, 10_000, 1_000_000);
  return [
    {
      what: '1,000 guilds and 100,000 members',
      figure: `${small} MB`,
      target: 'under 400 MB',
      isMet: small < 400,
    },
    {
      what: 'Ten times both',
      figure: `${large} MB`,
      target: 'under twice that',
      isMet: large < 2 * small,
    },
  ];
}
