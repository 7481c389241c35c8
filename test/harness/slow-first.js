import { basename } from 'node:path';
import { BaseSequencer } from 'vitest/node';

/** Short files that run long. A fresh clone has no timings, and would leave them to the end. */
const SLOW = ['faults', 'bad-input', 'pages', 'compose.redis', 'playground', 'start'];

export class SlowFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => SLOW.includes(basename(moduleId, '.spec.ts'));
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}
