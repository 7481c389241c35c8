// A publisher's bot. /ad uses the two-step flow, and /ad-captcha the flow with a captcha.
//
//   npm install discord.js
//   DISCORD_TOKEN=… GALVAN_URL=http://127.0.0.1:3000 GALVAN_KEY=gvp_… node ad-bot.js
import {
  ActionRowBuilder,
  ButtonBuilder,
  ButtonStyle,
  Client,
  Events,
  GatewayIntentBits,
  InteractionContextType,
  LabelBuilder,
  MessageFlags,
  ModalBuilder,
  TextInputBuilder,
  TextInputStyle,
} from 'discord.js';

const { DISCORD_TOKEN, DISCORD_API_URL, GALVAN_URL, GALVAN_KEY } = process.env;

const client = new Client({
  intents: [GatewayIntentBits.Guilds],
  rest: { api: DISCORD_API_URL ?? 'https://discord.com/api' },
});

async function post(path, headers, fields) {
  const response = await fetch(`${GALVAN_URL}/v1/${path}`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify({ external_bot_id: client.application.id, ...fields }),
  });
  return response.json();
}

const withHeader = (path, fields) => post(path, { authorization: `Bearer ${GALVAN_KEY}` }, fields);
const withBody = (path, fields) => post(path, {}, { ...fields, api_key: GALVAN_KEY });

const rowOf = (button) => [new ActionRowBuilder().addComponents(button)];

async function showAd(interaction, call, captcha = {}) {
  const { guild, user } = interaction;
  const event = { event_id: interaction.id, user_id: user.id, guild_id: guild.id, ...captcha };
  await interaction.deferReply({ flags: MessageFlags.Ephemeral });

  const { ad, view_token, denied_reason, error } = await call('ads/request', {
    ...event,
    guild_name: guild.name,
    guild_description: guild.description ?? '',
    guild_roles: guild.roles.cache.map(({ name }) => name).filter((name) => name !== '@everyone'),
    language: guild.preferredLocale.slice(0, 2),
  });
  if (!ad) return interaction.editReply(`No ad this time (${denied_reason ?? error}).`);

  const link = new ButtonBuilder({ style: ButtonStyle.Link, label: ad.button_name });
  const color = parseInt(ad.embed_color.slice(1), 16);
  const message = await interaction
    .editReply({
      embeds: [{ color, image: { url: ad.banner_url }, footer: { text: 'Sponsored' } }],
      components: rowOf(link.setURL(ad.join_url ?? ad.click_url)),
    })
    .catch(console.error);

  // A house ad has no token, and nothing to confirm.
  if (!view_token) return;
  const result = await call('views/confirm', {
    ...event,
    view_token,
    display_status: message ? 'sent' : 'failed',
    message_id: message?.id,
  });
  console.log(
    `Event ${event.event_id}:`,
    result.billed ? 'billed' : (result.reason ?? result.error),
  );
}

async function showCaptcha(interaction) {
  await interaction.deferReply({ flags: MessageFlags.Ephemeral });
  const { ok, error, captcha_token, challenge_text, prompt_text } = await withBody(
    'captcha/start',
    {
      event_id: interaction.id,
      user_id: interaction.user.id,
    },
  );
  if (!ok) return interaction.editReply(`No ad this time (${error}).`);

  const button = new ButtonBuilder({ style: ButtonStyle.Primary, label: 'Answer' });
  await interaction.editReply({
    content: prompt_text,
    files: [
      { name: 'captcha.png', attachment: Buffer.from(challenge_text.split(',')[1], 'base64') },
    ],
    components: rowOf(button.setCustomId(`ad:${interaction.id}:${captcha_token}`)),
  });
}

function askForAnswer(interaction) {
  const input = new TextInputBuilder().setCustomId('answer').setStyle(TextInputStyle.Short);
  const field = new LabelBuilder().setLabel('Characters').setTextInputComponent(input);
  return interaction.showModal(
    new ModalBuilder()
      .setCustomId(interaction.customId)
      .setTitle('Captcha')
      .addLabelComponents(field),
  );
}

async function handle(interaction) {
  if (interaction.commandName === 'ad') return showAd(interaction, withHeader);
  if (interaction.commandName === 'ad-captcha') return showCaptcha(interaction);
  if (!interaction.customId?.startsWith('ad:')) return;
  if (interaction.isButton()) return askForAnswer(interaction);

  const [, event_id, captcha_token] = interaction.customId.split(':');
  const answer = interaction.fields.getTextInputValue('answer');
  return showAd(interaction, withBody, { event_id, captcha_token, answer });
}

client.on(Events.InteractionCreate, (interaction) => handle(interaction).catch(console.error));
client.once(Events.ClientReady, async () => {
  const contexts = [InteractionContextType.Guild];
  await client.application.commands.set([
    { name: 'ad', description: 'See an ad', contexts },
    { name: 'ad-captcha', description: 'Solve a captcha and see an ad', contexts },
  ]);
  console.log('Ready.');
});
await client.login(DISCORD_TOKEN);
