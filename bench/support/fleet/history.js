import { progress } from './figures.js';
import { seededRandom, shareWithSkew } from './random.js';
import { CURVE } from './servers.js';

const WEEK_MS = 7 * 86_400_000;
const MESSAGES_A_WEEK = WEEK_MS / 50_000;
const VOLTAGE_A_MESSAGE = 10;
const WINNERS = 10;
/** The first cycle is paid while setting up, so this one is open during the measurement. */
export const OPEN_CYCLE = 2;

const columnsOf = (rows) => rows[0].map((_, column) => rows.map((row) => row[column]));

function addXp(fleet) {
  const rows = fleet.servers.flatMap(({ guild, xpByUser }) =>
    [...xpByUser].map(([userId, xp]) => {
      const level = CURVE.levelAt(xp);
      return [guild.id, userId, xp, level, level, CURVE.xpAfter(level)];
    }),
  );
  return fleet.rows(
    `insert into member_xp (guild_id, user_id, text_xp, settled_level, rewarded_level, next_xp)
     select * from unnest($1::bigint[], $2::bigint[], $3::bigint[], $4::int[], $5::int[], $6::bigint[])`,
    columnsOf(rows),
  );
}

/** A week of chat. Each member's share varies from week to week, so most places change hands. */
async function addScores(fleet, cycle) {
  const random = seededRandom(`cycle ${cycle}`);
  const rows = fleet.servers.flatMap(({ guild, people }) =>
    people.flatMap(({ id }, rank) => {
      const share = shareWithSkew(rank, people.length) * random() * 2;
      const messages = Math.floor(MESSAGES_A_WEEK * share + (rank < WINNERS ? 1 : random()));
      return messages > 0 ? [[guild.id, id, messages * VOLTAGE_A_MESSAGE]] : [];
    }),
  );
  await fleet.rows(
    `insert into voltage_scores (guild_id, user_id, voltage, cycle, reached_at)
     select *, $4, now() from unnest($1::bigint[], $2::bigint[], $3::bigint[])`,
    [...columnsOf(rows), cycle],
  );
  await fleet.rows(
    `insert into voltage_sources (guild_id, cycle, channel_id, source, voltage)
     select guild_id, cycle, 0, 'message', sum(voltage) from voltage_scores
     where cycle = $1 group by guild_id, cycle`,
    [cycle],
  );
  await fleet.rows('analyze');
}

async function payFirstCycle(fleet, server) {
  const [first, second, third] = server.placeRoles;
  await fleet.api(server, 'PATCH', 'settings/rewards', {
    announcement_channel_id: server.news.id,
    first_place_role_id: first.id,
    second_place_role_id: second.id,
    third_place_role_id: third.id,
  });
  await fleet.api(server, 'POST', 'rewards/distributions', {});
}

async function switchOn(fleet, server) {
  await fleet.api(server, 'PATCH', 'settings/rewards', {
    leaderboard_channel_id: server.board.id,
    high_voltage_role_id: server.highVoltage.id,
    champion_role_id: server.champion.id,
  });
  await fleet.api(server, 'PATCH', 'settings/leveling', {
    enabled: true,
    announce: true,
    rewards: server.levelRoles.map(({ level, role }) => ({ level, role_id: role.id })),
  });
}

function isEstablished({ guild, people, board, news, highVoltage, champion, placeRoles }) {
  const holders = (role) => people.filter((person) => person.has(role)).length;
  return (
    [board, news].every((channel) => guild.botMessagesIn(channel).length > 0) &&
    [champion, ...placeRoles].every((role) => holders(role) === 1) &&
    holders(highVoltage) === Math.min(WINNERS, people.length)
  );
}

async function isIdle(fleet) {
  const busy = `select from outbox where state in ('ready', 'queued', 'running') limit 1`;
  return (await fleet.rows(busy)).length === 0;
}

/**
 * Gives every server a past, on a Discord without limits: XP, a paid cycle, a week of scores and a
 * board. Galvan gives the reward roles itself, since it takes back only those that it gave.
 */
export async function addHistory(fleet) {
  const { servers } = fleet;
  await fleet.mustReach(
    'the first cycles',
    async () => (await fleet.rows('select from voltage_cycles')).length === servers.length,
  );
  await fleet.mustReach('the first jobs', () => isIdle(fleet));

  progress('Paying the first cycle');
  await addXp(fleet);
  await addScores(fleet, OPEN_CYCLE - 1);
  await fleet.forEach(servers, (server) => payFirstCycle(fleet, server));
  await fleet.endCyclesAt(fleet.now() + WEEK_MS);

  progress('Posting the boards and giving the roles');
  await addScores(fleet, OPEN_CYCLE);
  await fleet.forEach(servers, (server) => switchOn(fleet, server));
  let left = servers;
  const hasStalled = fleet.silenceOf(120_000);
  await fleet.mustReach('the boards and roles', () => {
    left = left.filter((server) => !isEstablished(server));
    if (left.length > 0 && hasStalled())
      throw new Error(
        `${left.length} servers lack a board or a role, such as ${left[0].guild.name}.`,
      );
    return left.length === 0;
  });
  await fleet.mustReach('the last jobs', () => isIdle(fleet));
}
