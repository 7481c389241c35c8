import { CURVE } from '../fleet/servers.js';
import { exact, noneOf, tally } from './rows.js';
import { toCents, VOLTAGE_A_MESSAGE, XP_A_MESSAGE } from './traffic.js';

const levelOf = ({ messages }) => CURVE.levelAt(messages * XP_A_MESSAGE);
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const textsIn = ({ guild }, channel) => guild.botMessagesIn(channel).map(({ text }) => text);

async function activityRows(deployment, { servers, members }) {
  const sums = async (column, table, by) => {
    const rows = await deployment.read(
      `select ${by} as id, sum(${column})::integer as total from ${table} group by 1`,
    );
    return (id) => rows.find((row) => row.id === id)?.total ?? 0;
  };
  const voltage = await sums('voltage', 'voltage_scores', 'user_id');
  const xp = await sums('text_xp', 'member_xp', 'user_id');
  const counted = await sums('messages', 'daily_stats', 'guild_id');
  const each = (found, worth) =>
    members.map(({ person: { id }, messages }) => [id, found(id), messages * worth]);
  return [
    exact('Members with wrong voltage', each(voltage, VOLTAGE_A_MESSAGE)),
    exact('Members with wrong XP', each(xp, XP_A_MESSAGE)),
    exact(
      'Servers with a wrong count of messages',
      servers.map(({ guild, members: own }) => [
        guild.name,
        counted(guild.id),
        sum(own.map(({ messages }) => messages)),
      ]),
    ),
  ];
}

async function moneyRows(deployment, traffic) {
  const postings = await deployment.read('select reason from ledger_postings');
  const posted = tally(postings.map(({ reason }) => reason));
  const expected = new Map(traffic.members.map((member) => [member, member.cents]));
  const commands = traffic.commands.flatMap(({ reason, from, to, isConfirmed }) => {
    if (!isConfirmed && !posted.has(reason)) return [];
    expected.set(from, expected.get(from) - 100).set(to, expected.get(to) + 100);
    return [[reason, posted.get(reason) ?? 0, 1]];
  });

  const [balances, ledgers] = [[], []];
  for (const server of traffic.servers) {
    const api = traffic.apiOf(server);
    ledgers.push([server.guild.name, (await api.ok('GET', 'ledger/verification')).balanced, true]);
    for (const member of server.members) {
      const { balance } = await api.ok('GET', `wallets/${member.person.id}`);
      balances.push([member.person.id, toCents(balance), expected.get(member)]);
    }
  }
  return [
    exact('Wrong balances', balances),
    exact('Unbalanced ledgers', ledgers),
    exact('Commands that were confirmed and not booked, or booked twice', commands),
  ];
}

/** A batch that takes a member past several levels announces only the last. */
function levelUps(server) {
  const posted = tally(
    textsIn(server, server.levelUps).map((text) => /\d+ reached \d+/.exec(text)?.[0]),
  );
  const latest = server.members
    .filter((member) => levelOf(member) > 0)
    .map((member) => `${member.person.id} reached ${levelOf(member)}`);
  return [...new Set([...latest, ...posted.keys()])].map((text) => [
    text,
    posted.get(text) ?? 0,
    1,
  ]);
}

function discordRows({ servers }) {
  const spots = servers.flatMap((server) => {
    const texts = textsIn(server, server.gifts);
    const times = (reason) => texts.filter((text) => text.includes(reason)).length;
    return server.spotReasons.map((reason) => [reason, times(reason), 1]);
  });
  const announcements = servers
    .filter(({ cycles }) => cycles.length > 0)
    .map((server) => [
      server.guild.name,
      textsIn(server, server.news).length,
      server.cycles.filter(({ winners }) => winners.length > 0).length,
    ]);
  const roles = servers.flatMap(({ members, levelRoles }) =>
    members.flatMap((member) =>
      levelRoles.map(({ level, role }) => [
        `${member.person.id} holds ${role.name}`,
        member.person.has(role),
        levelOf(member) >= level,
      ]),
    ),
  );
  return [
    exact('Spot rewards not posted exactly once', spots),
    exact('Level-ups not posted exactly once', servers.flatMap(levelUps)),
    exact('Servers whose distributions were not announced once each', announcements),
    exact('Wrong level roles', roles),
  ];
}

/** Holds what Galvan and Discord have against what the traffic counted. */
export async function totalRows(deployment, traffic) {
  const { refusals, answered } = traffic.requests;
  return [
    ...(await activityRows(deployment, traffic)),
    ...(await moneyRows(deployment, traffic)),
    ...discordRows(traffic),
    noneOf('Requests refused or never answered', refusals, answered + refusals.length),
  ];
}
