// The socket floor: raw events from @discordjs/ws, with nothing done to them.
import { REST } from 'discord.js';
import { WebSocketManager } from '@discordjs/ws';
import { GatewayIntentBits } from 'discord-api-types/v10';

const { DISCORD_TOKEN: token, DISCORD_API_URL: api, MESSAGES } = process.env;
const rest = new REST({ api }).setToken(token);
const gateway = new WebSocketManager({
  token,
  rest,
  intents: GatewayIntentBits.Guilds | GatewayIntentBits.GuildMessages,
});

let left = Number(MESSAGES);
gateway.on('dispatch', ({ t }) => {
  if (t === 'MESSAGE_CREATE' && --left === 0) console.log('done');
});
await gateway.connect();
setTimeout(() => console.log('ready'), 1000);
