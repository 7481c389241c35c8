/** For a discord.js bot. */
export function snippetFor(origin: string): string {
  return `async function call(path, body) {
  const response = await fetch(\`${origin}/v1/\${path}\`, {
    method: 'POST',
    headers: {
      authorization: \`Bearer \${process.env.GALVAN_KEY}\`,
      'content-type': 'application/json',
    },
    body: JSON.stringify(body),
  });
  return response.json();
}

// Call it after you have answered an interaction.
async function showAd(interaction) {
  const { guild } = interaction;
  const event = {
    external_bot_id: interaction.applicationId,
    event_id: interaction.id,
    user_id: interaction.user.id,
    guild_id: guild.id,
  };
  const { ad, view_token } = await call('ads/request', {
    ...event,
    guild_name: guild.name,
    guild_description: guild.description ?? '',
    guild_roles: guild.roles.cache.map((role) => role.name).slice(0, 50),
    language: interaction.locale.slice(0, 2),
  });
  if (!ad) return;

  const button = { type: 2, style: 5, label: ad.button_name, url: ad.join_url ?? ad.click_url };
  const message = await interaction.followUp({
    embeds: [{ image: { url: ad.banner_url }, footer: { text: 'Advertisement' } }],
    components: [{ type: 1, components: [button] }],
  });
  if (!view_token) return;
  await call('views/confirm', { ...event, view_token, display_status: 'sent', message_id: message.id });
}`;
}
