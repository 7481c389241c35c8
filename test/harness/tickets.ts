import { ChannelType, PermissionFlagsBits as Can } from 'discord-api-types/v10';

export const said = async (person, ...command) => (await person.runs(...command)).text;

export const roomsOf = (guild) =>
  [...guild.channels.values()].filter(({ topic }) => topic?.startsWith('Ticket #'));

export const lastIn = (guild, channel) => guild.botMessagesIn(channel).at(-1);

export function supportDesk(world) {
  /** `sam` and `sue` are support staff. With `null`, nothing is set up. */
  async function desk(settings = {}) {
    const guild = await world.guild(['alice', 'bob', 'carol', 'sam', 'sue']);
    guild.staff = guild.addRole('Staff');
    guild.sam.gains(guild.staff);
    guild.sue.gains(guild.staff);
    guild.home = guild.addChannel('Tickets', { type: ChannelType.GuildCategory });
    guild.log = guild.addChannel('log');
    guild.archive = guild.addChannel('archive');
    if (!settings) return guild;
    await world.configure(guild, 'tickets', {
      staff_role_ids: [guild.staff.id],
      discord_category_id: guild.home.id,
      log_channel_id: guild.log.id,
      transcript_channel_id: guild.archive.id,
      ...settings,
    });
    guild.category = await guild.api.ok('POST', 'ticket-categories', { name: 'General' });
    return guild;
  }

  /** The channel of the new ticket. */
  async function opens(person, options = {}) {
    const text = await said(person, '/newticket', options);
    await world.settle();
    const room = person.guild.channels.get(/is open[^]*<#(\d+)>/.exec(text)?.[1]);
    if (!room) throw new Error(`No ticket was opened: ${text}`);
    return room;
  }

  async function latest(guild) {
    await world.settle();
    const [{ id }] = (await guild.api.ok('GET', 'tickets')).data;
    return guild.api.ok('GET', `tickets/${id}`);
  }

  /** An admin by Manage Server alone, which shows no private channel. */
  async function manager(person) {
    person.gains(person.guild.addRole('Managers', { permissions: Can.ManageGuild }));
    await world.settle();
    return person;
  }

  return { desk, opens, latest, manager };
}
