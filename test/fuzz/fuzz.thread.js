import { createContext, Script } from 'node:vm';
import { parentPort, workerData } from 'node:worker_threads';
import { inputsFor, seeded, textOf } from './inputs.js';
import { isRefusal, parsers } from './parsers.js';
import { patterns, patternTarget } from './patterns.js';

// Only an input whose time outgrows its length is tried at full length, where quadratic work
// takes several times the cap.
const SHORT = { length: 3000, factor: 4, negligibleMs: 8 };
const LONG = { length: 400_000, capMs: 4000 };
const STOP_AFTER_MS = 20_000;

const script = new Script('work()');
const context = createContext({});

/** In this thread's own processor time, which a busy machine does not stretch. */
function timeOf(read, text, stopAfterMs) {
  const before = process.threadCpuUsage();
  context.work = () => read(text);
  try {
    script.runInContext(context, { timeout: stopAfterMs });
  } catch (error) {
    if (!isRefusal(error) && error.code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
  }
  const { user, system } = process.threadCpuUsage(before);
  return (user + system) / 1000;
}

function faultOf(target, { seed, count, capMs = LONG.capMs, stopAfterMs = STOP_AFTER_MS }) {
  for (const input of inputsFor(target, count, seeded(seed))) {
    const shown = `${target.name}: ${JSON.stringify(input).slice(-200)}`;
    const time = (length) => timeOf(target.read, textOf(input, length), stopAfterMs);
    try {
      time(1);
      const isSuspect = () => {
        const longer = time(SHORT.length * SHORT.factor);
        return longer > SHORT.negligibleMs && longer > 2 * SHORT.factor * time(SHORT.length);
      };
      if (isSuspect() && isSuspect() && time(LONG.length) > capMs) return `${shown} is too slow`;
    } catch (error) {
      return `${shown} throws ${error}`;
    }
  }
  return undefined;
}

const { kind, ...options } = workerData;
const targets = {
  parsers: () => parsers,
  patterns,
  control: () => [patternTarget('control', /\s+x$/)],
}[kind]();
parentPort.postMessage({
  tried: targets.length,
  faults: targets.flatMap((target) => faultOf(target, options) ?? []),
});
