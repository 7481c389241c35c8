// `check` fails if the entities differ from what the migrations build. `new NAME` writes the difference.
import { readdirSync, writeFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { formatDialect, postgresql } from 'sql-formatter';
import { ENTITIES } from '../dist/app.js';
import { FOREIGN_KEYS } from '../dist/foreign-keys.js';
import { migrate } from '../dist/platform/database/migrate.js';
import { openOrm } from '../dist/platform/database/orm.js';
import { scratchServer } from './scratch-database.js';

const ADDS_CONSTRAINT =
  /^alter table "(\w+)" add constraint "(\w+)" ((?:check|foreign key) .*);$/gm;
const DROPS_CONSTRAINT = /^alter table "(\w+)" drop constraint "(\w+)";\n*/gm;

/** Unlike a plain `add constraint`, it lets old rows stay that break the rule. */
function addConstraint(table, name, definition) {
  return `call add_constraint('${table}', '${name}', $$${definition}$$);`;
}

/** The entities know nothing of `FOREIGN_KEYS`, so MikroORM would drop them all and add none. */
async function withForeignKeys(orm, sql) {
  const present = await orm.em.execute(`
    select conrelid::regclass::text as "table", conname as name,
      pg_get_constraintdef(oid) as definition
    from pg_constraint where contype = 'f'`);
  const isPresent = (key) => present.some((found) => isDeepStrictEqual(found, key));
  const isKept = (table, name) =>
    FOREIGN_KEYS.some((key) => key.table === table && key.name === name && isPresent(key));

  const changes = sql
    .replace(DROPS_CONSTRAINT, (drop, table, name) => (isKept(table, name) ? '' : drop))
    .replace(ADDS_CONSTRAINT, (_, table, name, rule) => addConstraint(table, name, rule));
  const additions = FOREIGN_KEYS.filter((key) => !isPresent(key)).map(
    ({ table, name, definition }) => addConstraint(table, name, definition),
  );
  return [changes, ...additions].join('\n');
}

async function missingSql() {
  const { server, remove } = await scratchServer(['fsync=off']);
  try {
    const url = await server.ensureDatabase('drift');
    await migrate(url, ENTITIES);
    const orm = await openOrm(url, ENTITIES, { migrations: { tableName: 'migrations' } });
    const sql = await withForeignKeys(orm, await orm.schema.getUpdateSchemaSQL({ wrap: false }));
    await orm.close();
    return sql.trim();
  } finally {
    await remove();
  }
}

function writeMigration(name, sql) {
  const statements = sql.split(/;\s*\n/).map((statement) => {
    const text = statement.replace(/;$/, '').trim();
    const isTable = text.startsWith('create table');
    const laidOut = isTable
      ? formatDialect(text, { dialect: postgresql })
      : text.replace(/ (using|with check|where) /g, '\n  $1 ');
    return `${laidOut.replaceAll('\\', '\\\\')};`.replace(/^/gm, '      ');
  });
  const now = Number(new Date().toISOString().replace(/\D/g, '').slice(0, 14));
  // It must sort last, also on a machine whose clock is behind.
  const stamp = Math.max(now, ...readdirSync('src/migrations').map((file) => parseInt(file) + 1));
  const className = name.replace(/(?:^|-)(\w)/g, (_, letter) => letter.toUpperCase());
  const file = `src/migrations/${stamp}-${name}.ts`;
  writeFileSync(
    file,
    `import { Migration } from '@mikro-orm/migrations';

export class ${className} extends Migration {
  override up(): void {
    this.addSql(\`
${statements.join('\n\n')}
    \`);
  }
}
`,
  );
  console.log(`Wrote ${file}.`);
}

const [command, name] = process.argv.slice(2);
if (command !== 'check' && !(command === 'new' && /^[a-z][a-z-]*$/.test(name ?? ''))) {
  console.error('Usage: npm run migration -- check | new some-name');
  process.exit(2);
}

const sql = await missingSql();
if (!sql) {
  console.log('The migrations match the entities.');
} else if (command === 'new') {
  writeMigration(name, sql);
} else {
  console.error(`The entities need a migration:\n\n${sql}`);
  process.exitCode = 1;
}
