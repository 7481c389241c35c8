import { spawn } from 'node:child_process';
import { once } from 'node:events';

const STARTED = /listening on (\S+).*?"Authorization: (Bearer \S+)" (\S+\/guilds\/(\d+))/s;

/** Runs `galvan start` as a sandbox. `api` calls its first demo guild's routes. */
export async function startSandbox(env, command = [process.execPath, 'bin/galvan.js'], cwd = '.') {
  const child = spawn(command[0], [...command.slice(1), 'start'], {
    cwd,
    env: { PATH: process.env.PATH, PORT: '0', ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'close');
  let output = '';
  const [, url, authorization, guildUrl, guildId] = await new Promise((resolve, reject) => {
    child.stdout.on('data', (chunk) => {
      output += chunk;
      if (/"level":[45]0/.test(chunk)) console.error(String(chunk));
      const found = STARTED.exec(output);
      if (found) resolve(found);
    });
    exited.then(() => reject(new Error(`The sandbox did not start:\n${output}`)), reject);
  });

  async function api(path, body) {
    const response = await fetch(`${guildUrl}/${path}`, {
      method: body ? 'POST' : 'GET',
      headers: { authorization, ...(body && { 'content-type': 'application/json' }) },
      body: body && JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
    return response.json();
  }

  /** Returns the exit code. */
  async function stop() {
    child.kill('SIGINT');
    return (await exited)[0];
  }
  return { url, guildId, api, stop };
}
