import { ChannelType, PermissionFlagsBits as Can } from 'discord-api-types/v10';
import { Curve } from '../../../dist/modules/engagement/leveling/curves.js';
import { shareWithSkew } from './random.js';

const SMALLEST = 5;
/** About a month of a message every 50 seconds, at 20 XP each. */
const XP_OF_A_SERVER = 1_000_000;
const REWARDED_LEVELS = [5, 15, 30];
export const CURVE = Curve.of('mee6');

const hide = ({ guild }, channel) => guild.overwrite(channel, guild.bot, { deny: Can.ViewChannel });

/** What is wrong with a tenth of the servers, and what Galvan then cannot do there. */
const FAULTS = [
  {
    cause: ({ guild }) => {
      for (const role of guild.roles.values())
        if (role.position === 1) guild.editRole(role, { position: 200 });
    },
    stopsRoles: true,
  },
  {
    cause: ({ guild, highVoltage }) => guild.editRole(highVoltage, { position: 200 }),
  },
  {
    cause: ({ guild }) =>
      guild.editRole(guild.botRole, { permissions: guild.botRole.permissions & ~Can.ManageRoles }),
    stopsRoles: true,
  },
  { cause: ({ guild }) => guild.requiresTwoFactor(true), stopsRoles: true },
  { cause: ({ guild, placeRoles }) => guild.deleteRole(placeRoles[0]) },
  { cause: (server) => hide(server, server.board) },
  { cause: ({ guild, board }) => guild.deleteChannel(board) },
  { cause: ({ guild, board }) => guild.archive(board), hasBoardInThread: true },
  { cause: (server) => hide(server, server.news), stopsAnnouncements: true },
  { cause: ({ guild, news }) => guild.deleteChannel(news), stopsAnnouncements: true },
];

/** A server of the fleet: its channels, roles and members, and what is to go wrong in it. */
class Server {
  /** Those who chat, the liveliest first. */
  people = [];
  xpByUser = new Map();

  constructor(discord, index, size, random) {
    this.fault = index % 10 === 5 ? FAULTS[Math.floor(index / 10) % FAULTS.length] : undefined;
    const guild = discord.addGuild(`Server ${index}`, { shard: index % discord.shardCount });
    this.guild = guild.setUpWell();
    this.news = guild.addChannel('news');
    this.board = guild.addChannel(
      'leaderboard',
      this.fault?.hasBoardInThread ? { type: ChannelType.PublicThread, parent: guild.general } : {},
    );
    this.highVoltage = guild.addRole('High Voltage');
    this.champion = guild.addRole('Champion');
    this.placeRoles = ['Gold', 'Silver', 'Bronze'].map((name) => guild.addRole(name));
    this.levelRoles = REWARDED_LEVELS.map((level) => ({
      level,
      role: guild.addRole(`Level ${level}`),
    }));
    for (let rank = 0; rank < size; rank += 1) {
      const xp = XP_OF_A_SERVER * shareWithSkew(rank, size) * (0.5 + random());
      this.people.push(this.addMember(`member${rank}`, Math.ceil(xp)));
    }
  }

  /** They hold the level roles that their XP has earned. */
  addMember(name, xp) {
    const earned = this.levelRoles.filter(({ level }) => xp >= CURVE.xpFor(level));
    const person = this.guild.addMember(name, { roles: earned.map(({ role }) => role) });
    this.xpByUser.set(person.id, xp);
    return person;
  }
}

/** Of 10,000 servers, the nth has 20,000 ÷ n members. A smaller fleet has the same mix of sizes. */
export function addServers(discord, total, random) {
  return Array.from({ length: total }, (_, index) => {
    const size = Math.max(SMALLEST, Math.round((2 * total) / (index + 1)));
    return new Server(discord, index, size, random);
  });
}
