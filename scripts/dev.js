// The sandbox for working on Galvan: an edit to `src` restarts the server, one to `web` reloads the page.
import { watch } from 'node:fs';
import { Server } from './dev/server.js';
import { servePages } from './dev/pages.js';
import { loadCompiler, refreshDist } from './refresh-dist.js';

/** An editor's save, or a change of branch, is several events. */
const QUIET_MS = 50;

refreshDist();
const port = Number(process.env.PORT ?? 3000);
const server = await Server.create(`http://127.0.0.1:${port}`);
const pages = await servePages(port, server.url);

async function restart() {
  const began = performance.now();
  try {
    if (refreshDist() === 0 && server.isRunning) return;
  } catch (error) {
    console.error(error.message);
    return;
  }
  if (!(await server.restart())) return;
  pages.ws.send({ type: 'full-reload' });
  console.log(`Ready in ${((performance.now() - began) / 1000).toFixed(1)} s.`);
}

let work = restart().then(loadCompiler);
let timer;
const watcher = watch('src', { recursive: true }, () => {
  clearTimeout(timer);
  timer = setTimeout(() => (work = work.then(restart)), QUIET_MS);
});

await new Promise((resolve) => {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
});
watcher.close();
clearTimeout(timer);
await server.stop();
await pages.close();
process.exit(0);
