// `module NAME` writes a small working module from `module-template`, with its migration and its test.
import { execFileSync } from 'node:child_process';
import {
  existsSync,
  globSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { classNameOf, namingFaults } from './naming-rule.js';
import { refreshDist } from './refresh-dist.js';

const TEMPLATE = 'scripts/module-template';
const LIST = 'src/modules/index.ts';
const DEFAULT_AREA = 'community';
const AREAS = globSync('src/modules/*/*/index.ts')
  .map((path) => basename(dirname(dirname(path))))
  .filter((area) => area !== 'ads');

const read = (path) => readFileSync(path, 'utf8');
const migrations = () => globSync('src/migrations/*.ts');
const run = (...args) => execFileSync(process.execPath, args, { stdio: 'inherit' });

function refuse(message) {
  console.error(message);
  process.exit(2);
}

function filesOf(area, kebab) {
  const Pascal = classNameOf(kebab);
  const words = {
    kebab,
    Pascal,
    camel: kebab[0] + Pascal.slice(1),
    snake: kebab.replaceAll('-', '_'),
    Title: Pascal[0] + kebab.slice(1).replaceAll('-', ' '),
  };
  return readdirSync(TEMPLATE).map((template) => {
    const name = basename(template, '.txt').replace('NAME', kebab);
    const folder = name.endsWith('.spec.ts') ? `test/${area}` : `src/modules/${area}/${kebab}`;
    const text = read(join(TEMPLATE, template)).replace(/\{\{(\w+)\}\}/g, (_, key) => words[key]);
    return [`${folder}/${name}`, text];
  });
}

function listWith(area, name) {
  const module = classNameOf(`${name}.module`);
  const line = `import { ${module} } from './${area}/${name}/index.js';`;
  const pathOf = (text) => text.split("'")[1];
  return read(LIST)
    .replace(/(^import .*\n)+/m, (imports) => {
      const lines = [...imports.trim().split('\n'), line];
      return `${lines.sort((a, b) => pathOf(a).localeCompare(pathOf(b))).join('\n')}\n`;
    })
    .replace(/^\];/m, `  ${module},\n];`);
}

function faultsOf(files) {
  const taken = files.filter(([path]) => existsSync(path));
  if (taken.length > 0) return taken.map(([path]) => `${path} exists.`);
  const present = globSync('src/**/*.ts', { exclude: ['src/migrations', '**/*.spec.ts'] }).map(
    (path) => [path.replaceAll('\\', '/'), read(path)],
  );
  const known = new Set(namingFaults(present));
  const added = files.filter(([path]) => path.startsWith('src/'));
  return namingFaults([...present, ...added]).filter((fault) => !known.has(fault));
}

const [kind, wanted = '', ...more] = process.argv.slice(2);
const [, area = DEFAULT_AREA, name] = /^(?:([a-z]+)\/)?([a-z]+(?:-[a-z]+)*)$/.exec(wanted) ?? [];
if (kind !== 'module' || !name || name.length > 32 || more.length > 0)
  refuse(`Usage: npm run new -- module [AREA/]NAME
NAME is up to 32 small letters and hyphens, such as book-club. AREA is ${DEFAULT_AREA} unless given.`);
if (!AREAS.includes(area)) refuse(`The areas are ${[...new Set(AREAS)].sort().join(', ')}.`);

const files = filesOf(area, name);
const faults = faultsOf(files);
if (faults.length > 0) refuse(`Choose another name:\n${faults.join('\n')}`);

const before = { list: read(LIST), migrations: migrations() };
try {
  const style = await resolveConfig(LIST);
  for (const [filepath, text] of [...files, [LIST, listWith(area, name)]]) {
    mkdirSync(dirname(filepath), { recursive: true });
    writeFileSync(filepath, await format(text, { ...style, filepath }));
  }
  refreshDist();
  run('scripts/migration.js', 'new', name);
  run('scripts/generate.js');
} catch (error) {
  // Such as a command or a route that another module has.
  const written = migrations().filter((path) => !before.migrations.includes(path));
  for (const path of [...written, ...files.map(([file]) => file)]) rmSync(path, { force: true });
  if (globSync(`src/modules/${area}/${name}/*`).length === 0)
    rmSync(`src/modules/${area}/${name}`, { recursive: true, force: true });
  writeFileSync(LIST, before.list);
  refuse(`${error.message}\nThe module could not be added, and its files were removed.`);
}
console.log(`Wrote src/modules/${area}/${name}. Try it: npm test -- test/${area}/${name}.spec.ts`);
