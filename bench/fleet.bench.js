// The main job for many servers, in real time, on a Discord that has its limits.
// FLEET_SERVERS (1,000) sets the global limit too: 50 calls a second for 10,000.
// FLEET_PHASES picks from session, free, steady and week, which always run in this order.
// FLEET_MINUTES (11) is how long `steady` lasts, and FLEET_WEEK_MINUTES (31) how long `week` may.
import { z } from 'zod';
import { Chat } from './support/fleet/chat.js';
import { count, duration, largestFirst, percentile, progress } from './support/fleet/figures.js';
import { Fleet } from './support/fleet/fleet.js';
import { addHistory } from './support/fleet/history.js';
import { UrgentActs } from './support/fleet/urgent-acts.js';
import { weekEnd } from './support/fleet/week-end.js';

const MINUTE = 60_000;
const PHASES = ['session', 'free', 'steady', 'week'];

const variables = z.object({
  FLEET_SERVERS: z.coerce.number().min(200).max(20_000).multipleOf(200).default(1000),
  FLEET_MINUTES: z.coerce.number().positive().max(120).default(11),
  FLEET_WEEK_MINUTES: z.coerce.number().positive().max(120).default(31),
  FLEET_PHASES: z
    .string()
    .transform((list) => list.split(','))
    .pipe(z.array(z.enum(PHASES)))
    .default(PHASES),
});

/** Before any chat, so that no other work is waiting. Every call until a minute's silence counts. */
async function newSession(fleet) {
  const before = fleet.calls;
  fleet.discord.gateway.invalidate();
  await fleet.mustReach('the new session', () => fleet.isConnected());
  const describe = () => `New session: ${count(fleet.calls - before)} calls`;
  const hasEnded = await fleet.watch(6 * MINUTE, describe, fleet.silenceOf(MINUTE));
  const calls = fleet.calls - before;
  const forTen = (calls * 10) / fleet.servers.length;
  return {
    what: 'Calls after a new session, for ten quiet servers',
    figure: `${forTen.toFixed(2)} (${count(calls)} in all${hasEnded ? '' : ', and still going'})`,
    target: 'under 1',
    isMet: hasEnded && forTen < 1,
  };
}

/** A board that is still behind counts with the time that it has waited so far. */
function boardRow(what, chat, targetMs) {
  const [delays, { waits }] = [chat.takeDelays(), chat];
  const longest = percentile([...delays, ...waits], 1);
  const median = duration(percentile(delays, 0.5));
  return {
    what,
    figure: `longest ${duration(longest)}, median ${median} of ${count(delays.length)} edits, ${count(waits.length)} boards still behind`,
    target: duration(targetMs),
    isMet: longest <= targetMs,
  };
}

/** So few servers chat that an edit for each message takes under a tenth of the limit. */
async function freeBudget(fleet, chat, ms) {
  const few = fleet.wellSetUp.slice(0, 3 * fleet.limit);
  const describe = () => `Free budget: ${count(chat.waits.length)} boards behind`;
  chat.startIn(few);
  chat.sayIn(few[0]);
  await fleet.watch(ms, describe);
  chat.stop();
  await fleet.watch(MINUTE, describe, () => chat.waits.length === 0);
  return boardRow(`A changed board is edited, while ${few.length} servers chat`, chat, 30_000);
}

async function steadyState(fleet, chat, ms) {
  chat.startIn(fleet.servers);
  await fleet.watch(ms, () => {
    const { waits } = chat;
    return `Steady: ${count(waits.length)} boards behind, by up to ${duration(percentile([0, ...waits], 1))}`;
  });
  const row = boardRow('A changed board is edited, while all chat', chat, 10 * MINUTE);
  if (ms > 10 * MINUTE) return row;
  return { what: row.what, figure: `${row.figure} (the run is too short for the target)` };
}

function callRows({ discord, servers, callsByRoute, calls }) {
  const allowed = (100 * servers.length) / 10_000;
  const { peak, byCode, byRoute } = discord.rest.invalid;
  const codes = largestFirst(byCode).map(([code, times]) => `, ${count(times)} × ${code}`);
  const { violations } = discord;
  return [
    {
      what: 'Invalid requests, the most in ten minutes',
      figure: `${count(peak)}${codes.length > 0 ? `; in all${codes.join('').slice(1)}` : ''}`,
      target: `under ${allowed}, which is 100 for 10,000 servers`,
      isMet: peak < allowed,
    },
    {
      what: "Requests that break Discord's rules",
      figure: [count(violations.length), ...violations.slice(0, 1)].join(', such as '),
      target: 'none',
      isMet: violations.length === 0,
    },
    { what: 'Calls, without answers to interactions', figure: count(calls) },
    ...largestFirst(callsByRoute).map(([route, times]) => ({
      what: `  ${route}`,
      figure: `${count(times)}${byRoute.has(route) ? `, ${count(byRoute.get(route))} invalid` : ''}`,
    })),
  ];
}

export async function run(server) {
  const options = variables.parse(process.env);
  const phases = new Set(options.FLEET_PHASES);
  const steadyMs = options.FLEET_MINUTES * MINUTE;
  const weekMs = options.FLEET_WEEK_MINUTES * MINUTE;
  const freeMs = Math.min(2 * MINUTE, steadyMs);
  const fleet = await Fleet.open(await server.ensureDatabase('fleet'), options.FLEET_SERVERS);

  const rows = [];
  const add = (...added) => {
    for (const { what, figure } of added) progress(`${what}: ${figure}`);
    rows.push(...added);
  };
  try {
    const acts = new UrgentActs(fleet, freeMs + steadyMs + weekMs + 5 * MINUTE);
    const members = fleet.servers.reduce((sum, { guild }) => sum + guild.members.size, 0);
    add({
      what: 'The fleet',
      figure: `${count(fleet.servers.length)} servers, ${count(members)} members, a limit of ${fleet.limit} calls a second`,
    });
    await fleet.startGalvan(10_000);
    await addHistory(fleet);
    await acts.openShops();

    progress(
      `Setting up took these calls: ${largestFirst(fleet.callsByRoute)
        .map((entry) => entry.join(' × '))
        .join(', ')}`,
    );
    progress('Applying the limits, and misconfiguring a tenth of the servers');
    await fleet.applyLimits();
    for (const each of fleet.servers) each.fault?.cause(each);
    await fleet.mustReach('the calls to end', fleet.silenceOf(15_000));
    if (phases.delete('session')) add(await newSession(fleet));

    if (phases.size > 0) {
      const chat = new Chat(fleet);
      acts.start(chat);
      if (phases.has('free')) add(await freeBudget(fleet, chat, freeMs));
      if (phases.has('steady')) add(await steadyState(fleet, chat, steadyMs));
      if (phases.has('week')) {
        chat.startIn(fleet.servers);
        add(...(await weekEnd(fleet, weekMs)));
      }
      add(...(await acts.finish()));
      chat.stop();
    }
    const memory = { what: "Galvan's memory", figure: `${fleet.galvan.peakMegabytes} MB at most` };
    return [...rows, ...callRows(fleet), memory];
  } finally {
    await fleet.close();
  }
}
