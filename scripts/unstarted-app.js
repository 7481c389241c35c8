import { createApp } from '../dist/app.js';
import { Config } from '../dist/platform/index.js';

/** The application, to read its declarations. It is never started, so it connects to nothing. */
export function unstartedApp() {
  const unused = {
    databaseUrl: 'postgres://127.0.0.1/unused',
    discordToken: '-',
    operatorKeyHash: '-',
    secret: '-',
    sandbox: false,
  };
  return createApp(new Config({ LOG_LEVEL: 'error' }, unused), { isOffline: true });
}
