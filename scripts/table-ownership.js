// A module's SQL names only its own tables and the platform's. Others come through their owner.

const MODULE = /^src\/modules\/(ads|[^/]+\/[^/]+)\//;
const DECLARES_TABLE = /\b(?:tenant|system)Table\('(\w+)'/g;

/** One item of a `from` list, with its alias and its comma. */
const EARLIER_ITEM = String.raw`(?:[\w.]+|\$\{[^}]*\})(?:\s+(?:as\s+)?\w+)?\s*,\s*`;
const NAME = String.raw`"?(?:public\.)?(\w+)\b(?![.(])`;
const NAMES_TABLE = [
  new RegExp(String.raw`(?<=\b(?:from|using)\s+(?:${EARLIER_ITEM})*)${NAME}`, 'gi'),
  new RegExp(String.raw`\b(?:join|into|update|table)\s+${NAME}`, 'gi'),
  // A fragment that begins with its table.
  new RegExp(String.raw`\bsql(?:<[^\`]*>)?\`\s*${NAME}`, 'g'),
  /\bsql\.(?:id|table)\('(\w+)'\)/g,
];

/** Without comments and sentences, where "from members" is no SQL. */
function withoutProse(text) {
  return text
    .replace(/\/\*[^]*?\*\/|(?<=^|\s)\/\/ .*/gm, '')
    .replace(/'[A-Z][a-z]* [^'\n]*'/g, "''");
}

/** Takes pairs of a path and its text, and returns a sentence for each fault. */
export function ownershipFaults(files) {
  const inModules = files
    .map(([path, text]) => ({ path, text, module: MODULE.exec(path)?.[1] }))
    .filter(({ module }) => module);
  const owners = new Map(
    inModules.flatMap(({ text, module }) =>
      [...text.matchAll(DECLARES_TABLE)].map(([, table]) => [table, module]),
    ),
  );

  return inModules.flatMap(({ path, text, module }) => {
    const code = withoutProse(text);
    const named = NAMES_TABLE.flatMap((pattern) => [...code.matchAll(pattern)]);
    return [...new Set(named.map(([, table]) => table))]
      .filter((table) => (owners.get(table) ?? module) !== module)
      .map((table) => `${path} names ${table}, which belongs to ${owners.get(table)}`);
  });
}
