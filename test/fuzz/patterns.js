import { globSync, readFileSync } from 'node:fs';
import ts from 'typescript';

/** These read only what the operator or Galvan itself wrote. */
const TRUSTED = /^src\/(sandbox|migrations|cli|platform\/(config|database))\/|\.spec\.ts$/;
const STANDS_FOR = { d: '1', w: 'a', s: ' ', S: 'a', n: '\n', r: '\r', t: '\t', b: '', B: '' };

/** Text that leads some way into the pattern. */
function sampleOf({ source }) {
  return source.replace(
    /\\(.)|\[\^(?:\\.|[^\]])+\]|\[(\\?.)(?:\\.|[^\]])*\]|\(\?<?[:=!]|\{[\d,]+\}|[()^$*+?|]/g,
    (whole, escaped, first) => {
      if (escaped) return STANDS_FOR[escaped] ?? escaped;
      if (first) return first.length > 1 ? (STANDS_FOR[first[1]] ?? first[1]) : first;
      return whole.startsWith('[^') ? 'x' : '';
    },
  );
}

export function patternTarget(name, pattern) {
  return { name, samples: [sampleOf(pattern)], read: (text) => text.replace(pattern, '') };
}

/** Every regular expression in the source that repeats without a bound. */
export function patterns() {
  const found = [];
  for (const path of globSync('src/**/*.ts').sort()) {
    if (TRUSTED.test(path)) continue;
    const visit = (node) => {
      if (ts.isRegularExpressionLiteral(node) && /[*+]|,\}/.test(node.text)) {
        const end = node.text.lastIndexOf('/');
        const pattern = new RegExp(node.text.slice(1, end), node.text.slice(end + 1));
        found.push(patternTarget(`${path} ${node.text}`, pattern));
      }
      ts.forEachChild(node, visit);
    };
    visit(ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest));
  }
  return found;
}
