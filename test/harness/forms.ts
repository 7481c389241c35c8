/** A new guild with one form, whose panel is `guild.panel`. */
export async function withForm(world, options = {}) {
  const guild = await world.guild();
  await guild.owner.runs('/form create', {
    title: "Sam's sign-up",
    description: 'Join us',
    fields: 'name:Full name|why?+:Why?',
    ...options,
  });
  await world.settle();
  [guild.panel] = guild.botMessagesIn(guild.general);
  [{ id: guild.formId }] = (await guild.api.ok('GET', 'forms')).data;
  return guild;
}

export async function fills(person, typed, label = 'Fill Out Form') {
  return person.submits(await person.presses(person.guild.panel, label), typed);
}
