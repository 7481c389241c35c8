// Brings `dist` up to date by compiling each changed file alone, with no check of its types.
import { globSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';

const require = createRequire(import.meta.url);
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0;
const outputOf = (source) => join('dist', relative('src', source)).replace(/\.ts$/, '.js');

/** Loading the compiler takes most of a second, so it waits until a file needs it. */
export function loadCompiler() {
  const ts = require('typescript');
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const compilerOptions = {
    ...config.compilerOptions,
    module: 'esnext',
    sourceMap: false,
    inlineSourceMap: true,
  };
  return (fileName) => {
    const { outputText, diagnostics } = ts.transpileModule(readFileSync(fileName, 'utf8'), {
      fileName,
      compilerOptions,
      reportDiagnostics: true,
    });
    const fault = diagnostics.find(({ file }) => file);
    if (!fault) return outputText;
    const { line } = fault.file.getLineAndCharacterOfPosition(fault.start);
    const message = ts.flattenDiagnosticMessageText(fault.messageText, '\n');
    throw new SyntaxError(`${fileName}:${line + 1}: ${message}`);
  };
}

/** Returns how many files it wrote or removed. */
export function refreshDist() {
  const sources = globSync('src/**/*.ts').filter((path) => !/\.(spec|d)\.ts$/.test(path));
  const outputs = new Set(sources.map(outputOf));
  const optionsAt = changedAt('tsconfig.json');
  const stale = sources.filter(
    (source) => Math.max(changedAt(source), optionsAt) >= changedAt(outputOf(source)),
  );
  // Migrations and seeds are found by their names, so what has no source must go.
  const orphans = globSync('dist/**/*.js', { exclude: ['dist/web'] }).filter(
    (path) => !outputs.has(path),
  );
  if (stale.length + orphans.length === 0) return 0;

  // The next real build must not take this for its own work.
  rmSync('dist/.built', { force: true });
  for (const path of orphans) rmSync(path);
  const compile = loadCompiler();
  for (const source of stale) {
    mkdirSync(dirname(outputOf(source)), { recursive: true });
    writeFileSync(outputOf(source), compile(source));
  }
  return stale.length + orphans.length;
}
