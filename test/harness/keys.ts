/** An API client with a key that this administrator makes. */
export async function keyOf(world, person, scopes = '*') {
  await world.settle();
  const made = await person.runs('/apikey create', { name: 'Shop', scopes });
  return person.guild.api.as(/gv_[\w-]+/.exec(made.text)[0]);
}
