// The naming rule of docs/architecture.md, as a function from files to their faults.
import { posix } from 'node:path';

const INJECTED_ROLES = ['service', 'store', 'client', 'controller', 'commands'];
const NEST_ROLES = ['guard', 'filter', 'interceptor'];
const DECLARATION_ROLES = [
  'feature',
  'entities',
  'schemas',
  'errors',
  'events',
  'views',
  'definitions',
];
const OTHER_ROLES = ['module', 'thread', 'seed', 'd'];
const ROLES = [...INJECTED_ROLES, ...NEST_ROLES, ...DECLARATION_ROLES, ...OTHER_ROLES];
const BINS = ['common', 'helpers', 'manager', 'misc', 'utils'];
const EDGES = {
  discord: /\.(commands|views|definitions)\.ts$/,
  http: /\.(controller|schemas)\.ts$/,
};

/** `raffle-entries.service` becomes `RaffleEntriesService`. */
export function classNameOf(name) {
  return name.replace(/(?:^|[-.])(\w)/g, (_all, first) => first.toUpperCase());
}

function classesIn(text) {
  const declarations =
    /^(?:@(Injectable|Controller|Catch)\(|(?:export )?(?:abstract )?class (\w+))/gm;
  const found = [...text.matchAll(declarations)];
  return found.flatMap(([, , name], index) =>
    name ? { name, isInjected: found[index - 1]?.[1] !== undefined } : [],
  );
}

function fileFault(path, text) {
  const name = posix.basename(path, '.ts');
  const [subject, role, ...more] = name.split('.');
  if (!/^[a-z][a-z\d-]*$/.test(subject) || more.length > 0) return 'is not named subject.role.ts';
  if (role && !ROLES.includes(role)) return `has the unknown role "${role}"`;
  const bin = path.split(/[/.-]/).find((word) => BINS.includes(word));
  if (bin) return `is named "${bin}", which does not say its job`;

  const injected = classesIn(text).filter(({ isInjected }) => isInjected);
  if (![...INJECTED_ROLES, ...NEST_ROLES].includes(role)) {
    return injected[0] && `holds ${injected[0].name}, so it needs a role such as .service`;
  }
  // A store may be plain functions of SQL.
  if (role === 'store' && injected.length === 0) return undefined;
  const isRight = injected.length === 1 && injected[0].name === classNameOf(name);
  return isRight ? undefined : `must hold one class that Nest injects, named ${classNameOf(name)}`;
}

function sharedClassNames(files) {
  const classes = files.flatMap(([path, text]) =>
    classesIn(text).map(({ name }) => ({ name, path })),
  );
  return [...Map.groupBy(classes, ({ name }) => name)]
    .filter(([, same]) => same.length > 1)
    .map(
      ([name, same]) =>
        `${name} is the name of a class in ${same.map(({ path }) => path).join(' and ')}`,
    );
}

function edgeFaults(paths) {
  const modules = Map.groupBy(
    paths,
    (path) => /^src\/modules\/(?:ads|[^/]+\/[^/]+)\//.exec(path)?.[0],
  );
  modules.delete(undefined);
  return [...modules].flatMap(([root, own]) =>
    Object.entries(EDGES).flatMap(([folder, pattern]) => {
      const flat = own.filter((path) => `${posix.dirname(path)}/` === root && pattern.test(path));
      const inside = own.filter((path) => path.startsWith(`${root}${folder}/`));
      return flat.length + inside.length >= 2
        ? flat.map((path) => `${path} belongs in ${folder}/`)
        : inside.map((path) => `${path} is alone in ${folder}/`);
    }),
  );
}

/** Takes each file's path and text. */
export function namingFaults(files) {
  return [
    ...files.flatMap(([path, text]) => {
      const fault = fileFault(path, text);
      return fault ? `${path} ${fault}` : [];
    }),
    ...sharedClassNames(files),
    ...edgeFaults(files.map(([path]) => path)),
  ];
}
