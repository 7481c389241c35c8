/** Every sample in `/metrics`, by its name and labels. */
export async function scrape(api) {
  const lines = String(await api.ok('GET', '/metrics')).split('\n');
  const samples = lines.filter((line) => /^\w/.test(line)).map((line) => line.split(/ (?=\S+$)/));
  return Object.fromEntries(samples.map(([name, value]) => [name, Number(value)]));
}
