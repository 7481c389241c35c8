// Galvan's roles as processes under steady load, while their surroundings fail again and again.
// SOAK_FAULTS (200) is how many faults, SOAK_SEED picks them, and SOAK_LOG names a file for the logs.
import { z } from 'zod';
import { count, duration, progress } from './support/fleet/figures.js';
import { Deployment } from './support/soak/deployment.js';
import { causeFaults } from './support/soak/faults.js';
import { healthRows, settle } from './support/soak/health.js';
import { noneOf } from './support/soak/rows.js';
import { totalRows } from './support/soak/totals.js';
import { Traffic } from './support/soak/traffic.js';

const FULL_RUN = 200;
const SETTLE_WITHIN_MS = 180_000;

const variables = z.object({
  SOAK_FAULTS: z.coerce.number().int().min(1).max(10_000).default(FULL_RUN),
  SOAK_SEED: z.string().default('1'),
  SOAK_LOG: z.string().optional(),
});

async function mustSettle(deployment) {
  const left = await settle(deployment, SETTLE_WITHIN_MS);
  if (left.length > 0) throw new Error(`Galvan did not settle before any fault: ${left[0]}.`);
}

function loadRows({ all }, { members, requests, commands }) {
  const sum = (items, key) => count(items.reduce((total, item) => total + item[key], 0));
  const confirmed = commands.filter(({ isConfirmed }) => isConfirmed).length;
  return [
    {
      what: 'The load',
      figure: `${sum(members, 'messages')} messages, ${count(requests.answered)} requests with ${count(requests.repeats)} repeats, ${count(confirmed)} of ${count(commands.length)} commands confirmed`,
    },
    {
      what: 'Starts of a process',
      figure: `${sum(all, 'starts')}, of which ${sum(all, 'refusedStarts')} were refused for a part that was away`,
    },
  ];
}

export async function run() {
  const { SOAK_FAULTS: faults, SOAK_SEED: seed, SOAK_LOG: logPath } = variables.parse(process.env);
  const deployment = new Deployment();
  try {
    await deployment.open(logPath);
    const traffic = new Traffic(deployment, seed);
    await deployment.startGalvan();
    await mustSettle(deployment);
    await traffic.prepare();
    await mustSettle(deployment);

    progress('Starting the load and the faults');
    const startedAt = performance.now();
    traffic.start();
    const { kinds, allKinds } = await causeFaults(deployment, seed, faults).finally(() =>
      traffic.stop(),
    );

    progress('Waiting for Galvan to settle');
    const endedAt = performance.now();
    await traffic.answered();
    const left = await settle(deployment, SETTLE_WITHIN_MS);
    return [
      {
        what: 'The faults',
        figure: `${faults} from seed ${seed}, of ${kinds} kinds out of ${allKinds}, in ${duration(endedAt - startedAt)}`,
      },
      ...loadRows(deployment, traffic),
      noneOf(`Left undone or unready after ${duration(performance.now() - endedAt)}`, left),
      ...(await totalRows(deployment, traffic)),
      ...(await healthRows(deployment, faults >= FULL_RUN)),
    ];
  } finally {
    await deployment.close();
  }
}
