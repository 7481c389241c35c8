const TIERS = ['none', 'starter', 'pro', 'enterprise'];

const choicesOf = ({ choices }) => choices?.map(({ value }) => value);

function optionBreaks(at, old, now) {
  if (!now) return [`${at} is gone`];
  const choices = choicesOf(now);
  const narrowed = (limit, isNarrower) =>
    now[limit] !== undefined && (old[limit] === undefined || isNarrower(now[limit], old[limit]));
  return [
    now.type !== old.type && 'has another type',
    now.required && !old.required && 'has become required',
    choices && !choicesOf(old)?.every((value) => choices.includes(value)) && 'has lost a choice',
    narrowed('min_value', (a, b) => a > b) && 'has a higher minimum',
    ['max_value', 'max_length'].some((limit) => narrowed(limit, (a, b) => a < b)) &&
      'has a lower maximum',
  ].flatMap((fault) => (fault ? `${at} ${fault}` : []));
}

function commandBreaks(old, now) {
  const at = `/${old.name}`;
  if (!now) return [`${at} is gone`];
  const named = (options, name) => options.find((option) => option.name === name);
  return [
    ...(TIERS.indexOf(now.tier) > TIERS.indexOf(old.tier) ? [`${at} needs a higher tier`] : []),
    ...old.options.flatMap((option) =>
      optionBreaks(`${at} ${option.name}`, option, named(now.options, option.name)),
    ),
    ...now.options
      .filter(({ name, required }) => required && !named(old.options, name))
      .map(({ name }) => `${at} ${name} is new, and required`),
  ];
}

function settingBreaks({ module, properties }, now) {
  return Object.entries(properties).flatMap(([name, old]) => {
    const kept = now?.properties[name];
    if (!kept) return `the setting ${module}.${name} is gone`;
    const isNarrower =
      kept['x-kind'] !== old['x-kind'] ||
      kept.minimum > old.minimum ||
      kept.maximum < old.maximum ||
      kept.maxLength < old.maxLength ||
      (kept.enum && !old.enum?.every((value) => kept.enum.includes(value)));
    return isNarrower ? `the setting ${module}.${name} takes less than it did` : [];
  });
}

/** What someone who uses the released commands and settings would find missing or changed. */
export function breaksBetween(released, current) {
  return [
    ...released.commands.flatMap((old) =>
      commandBreaks(
        old,
        current.commands.find(({ name }) => name === old.name),
      ),
    ),
    ...released.settings.flatMap((old) =>
      settingBreaks(
        old,
        current.settings.find(({ module }) => module === old.module),
      ),
    ),
  ];
}
