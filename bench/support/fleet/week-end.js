import { count, duration } from './figures.js';
import { OPEN_CYCLE } from './history.js';

const MINUTE = 60_000;
/** Time for Galvan to notice that the end has moved. */
const NOTICE_MS = 15_000;

/** Something that is to happen in each of some servers, and when it last did. */
class Goal {
  lastAt = 0;

  constructor(servers) {
    this.total = servers.length;
    this.left = new Set(servers);
  }

  reach(server, at) {
    if (this.left.delete(server)) this.lastAt = Math.max(this.lastAt, at);
  }

  toString() {
    return `${count(this.total - this.left.size)} of ${count(this.total)}`;
  }
}

function hasRightPlaceRoles({ guild, placeRoles }, winnerIds) {
  const members = [...guild.members.values()];
  return placeRoles.every(
    (role, place) =>
      !guild.roles.has(role.id) ||
      members.every((member) => member.has(role) === (member.id === winnerIds[place])),
  );
}

/** The servers whose ledger is out of balance, or did not pay the cycle's pool exactly once. */
async function countWrongLedgers(fleet) {
  const mispaid = await fleet.rows(
    `select guild_id from voltage_cycles cycle
     where number = $1 and is_paid and pool is distinct from (
       select sum(entry.amount) from ledger_postings posting
       join ledger_entries entry on (entry.guild_id, entry.posting_id) = (posting.guild_id, posting.id)
       where posting.guild_id = cycle.guild_id and posting.kind = 'weekly_reward'
         and posting.created_at >= cycle.ends_at and entry.amount > 0)`,
    [OPEN_CYCLE],
  );
  const wrong = new Set(mispaid.map((row) => row.guild_id));
  await fleet.forEach(fleet.servers, async (server) => {
    if (!(await fleet.api(server, 'GET', 'ledger/verification')).balanced)
      wrong.add(server.guild.id);
  });
  return wrong.size;
}

/** Ends every cycle at one instant. It returns as soon as all that can follow has followed. */
export async function weekEnd(fleet, longestMs) {
  const { servers, byId } = fleet;
  const endsAt = fleet.now() + NOTICE_MS;
  await fleet.endCyclesAt(endsAt);
  const paid = new Goal(servers);
  const announced = new Goal(servers.filter(({ fault }) => !fault?.stopsAnnouncements));
  const placed = new Goal(servers.filter(({ fault }) => !fault?.stopsRoles));
  const winners = new Map();
  const toCheck = new Set();

  const stopObserving = fleet.discord.rest.observe(({ route, params, guildId, status, at }) => {
    const server = byId.get(guildId);
    if (!server || status >= 300) return;
    if (route.startsWith('POST ') && params.channel === server.news.id) announced.reach(server, at);
    if (params.role && winners.has(server)) toCheck.add(server);
  });

  async function isComplete() {
    const closed = await fleet.rows(
      `select guild_id, array(
         select user_id::text from voltage_winners winner
         where winner.guild_id = cycle.guild_id and winner.cycle = number order by rank) as winner_ids
       from voltage_cycles cycle where number = $1 and is_paid and guild_id = any ($2)`,
      [OPEN_CYCLE, [...paid.left].map(({ guild }) => guild.id)],
    );
    for (const row of closed) {
      const server = byId.get(row.guild_id);
      paid.reach(server, fleet.now());
      winners.set(server, row.winner_ids);
      toCheck.add(server);
    }
    for (const server of toCheck) {
      if (hasRightPlaceRoles(server, winners.get(server))) placed.reach(server, fleet.now());
      else if (!server.fault?.stopsRoles) placed.left.add(server);
    }
    toCheck.clear();
    return [paid, announced, placed].every(({ left }) => left.size === 0);
  }

  await fleet.watch(
    NOTICE_MS + longestMs,
    () => `Week's end: ${paid} paid, ${announced} announced, ${placed} with their place roles`,
    isComplete,
  );
  stopObserving();

  const rowOf = (what, goal, minutes) => ({
    what,
    figure:
      goal.left.size === 0
        ? `${count(goal.total)} servers in ${duration(goal.lastAt - endsAt)}`
        : `only ${goal} servers in ${duration(longestMs)}`,
    target: `${minutes} min`,
    isMet: goal.left.size === 0 && goal.lastAt - endsAt <= minutes * MINUTE,
  });
  const wrong = await countWrongLedgers(fleet);
  return [
    rowOf("A shared week's end, paid", paid, 5),
    rowOf('  announced', announced, 5),
    rowOf('  place roles right', placed, 30),
    { what: '  ledgers that are wrong', figure: count(wrong), target: 'none', isMet: wrong === 0 },
  ];
}
