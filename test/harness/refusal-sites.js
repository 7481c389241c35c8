import { globSync, readFileSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import ts from 'typescript';

const ROOT = resolve(import.meta.dirname, '../..');

const files = globSync('src/**/*.ts', { cwd: ROOT })
  .map((path) => path.replaceAll(sep, '/'))
  .filter((path) => !path.endsWith('.spec.ts') && !path.startsWith('src/sandbox/'));
const read = (path) => readFileSync(resolve(ROOT, path), 'utf8');

const names = new Set(
  files.flatMap((path) =>
    [...read(path).matchAll(/const (\w+) =\s+defineRefusal\(/g)].map(([, name]) => name),
  ),
);
const mayRefuse = new RegExp(`\\b(${[...names].join('|')})\\(`);

/** Each place in a file where a refusal is made, such as `throw notFound(…)`. */
function sitesIn(path, text) {
  if (!mayRefuse.test(text)) return [];
  const source = ts.createSourceFile(path, text, ts.ScriptTarget.Latest);
  const sites = [];
  const visit = (node) => {
    if (ts.isCallExpression(node) && names.has(node.expression.text)) {
      const { text: name, end } = node.expression;
      const start = node.getStart(source);
      const { line, character } = source.getLineAndCharacterOfPosition(start);
      sites.push({ start, end, name, label: `${path}:${line + 1}:${character + 1} ${name}` });
    }
    ts.forEachChild(node, visit);
  };
  visit(source);
  return sites;
}

export function refusalSites() {
  return files.flatMap((path) => sitesIn(path, read(path))).map(({ label }) => label);
}

/** A Vite plugin that has each of those places report to `refusal-log.ts` when it is reached. */
export const markRefusalSites = {
  name: 'mark-refusal-sites',
  enforce: 'pre',
  transform(text, id) {
    const path = relative(ROOT, id).replaceAll(sep, '/');
    const sites = files.includes(path) ? sitesIn(path, text) : [];
    if (sites.length === 0) return undefined;
    const code = sites.reduceRight(
      (marked, { start, end, name, label }) =>
        `${marked.slice(0, start)}[globalThis.logRefusal?.('${label}'), ${name}][1]${marked.slice(end)}`,
      text,
    );
    // No line moves, so stack traces stay right.
    return { code, map: null };
  },
};
