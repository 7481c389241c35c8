import { randomInt } from 'node:crypto';
import type { SimGuild } from './discord/guild.js';
import type { SimMessage } from './discord/message.js';
import type { Person } from './discord/person.js';
import type { DiscordSimulator } from './discord/simulator.js';
import type { ChannelState, RoleState } from './discord/state.js';

const HANDLES = [
  'amber_fox',
  'blue_heron',
  'copper_owl',
  'dusk_lynx',
  'ember_moth',
  'fern_hare',
  'glass_newt',
  'hazel_wren',
  'iron_crab',
  'jade_koi',
  'kelp_seal',
  'lilac_bee',
];
const LINES = [
  'Good morning!',
  'Who is up for a round tonight?',
  'That was close.',
  'I just got here, what did I miss?',
  'Nice one.',
  'See you in voice.',
];
const ACT_EVERY_MS = 700;

function oneOf<T>(items: readonly T[]): T {
  const item = items[randomInt(items.length)];
  if (item === undefined) throw new Error('There is nothing to pick from.');
  return item;
}

/** A demo server whose simulated members chat, react and sit in voice. */
export class DemoGuild {
  readonly guild: SimGuild;
  readonly announcements: ChannelState;
  /** Nobody chats here, so the playground's answers stay in view. */
  readonly quiet: ChannelState;
  readonly placeRoles: readonly RoleState[];
  readonly people: readonly Person[];
  private readonly textChannels: readonly ChannelState[];
  readonly lounge: ChannelState;
  readonly regulars: RoleState;
  lastMessage: SimMessage | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(discord: DiscordSimulator, name: string, shard: number, size: number) {
    const guild = discord.addGuild(name, { shard }).setUpWell();
    this.guild = guild;
    guild.owner.user.globalName = `${name.replace('Demo ', '')} Owner`;
    this.textChannels = [guild.general, guild.addChannel('off-topic')];
    this.announcements = guild.addChannel('announcements');
    this.quiet = guild.addChannel('playground');
    this.lounge = guild.addVoiceChannel('Lounge');
    this.placeRoles = ['Gold', 'Silver', 'Bronze'].map((role) => guild.addRole(role));
    this.people = HANDLES.slice(0, size).map((handle) => guild.addMember(handle));
    guild.onlineCount = size;
    this.people[0]?.boosts();
    this.regulars = guild.addRole('Regulars');
    for (const person of this.people.slice(0, 6)) person.gains(this.regulars);
  }

  fillLounge(): void {
    for (const person of this.people.slice(0, 3)) person.joinsVoice(this.lounge);
  }

  start(): void {
    this.stop();
    for (const person of this.people) this.chat(person);
    this.timer = setInterval(() => this.act(), ACT_EVERY_MS).unref();
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private act(): void {
    // Picking from a random front part of the list makes some members livelier than others.
    const person = oneOf(this.people.slice(0, randomInt(this.people.length) + 1));
    const roll = randomInt(100);
    if (roll < 75) this.chat(person);
    else if (roll < 96 && this.lastMessage) person.reacts(this.lastMessage);
    else if (person.voice) person.leavesVoice();
    else person.joinsVoice(this.lounge);
  }

  chat(person: Person): void {
    this.lastMessage = person.says(oneOf(LINES), oneOf(this.textChannels));
  }
}
