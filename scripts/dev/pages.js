import { createServer } from 'vite';

const SOURCES = /^\/(@|src\/|node_modules\/)/;
/** As in `StaticSiteService`. */
const PAGES = /^\/((commands|servers|ads|operator|leaderboard|playground)(\/.*)?)?(\?.*)?$/;

/** Serves the dashboard from its sources, and passes every other request on to the server. */
export async function servePages(port, target) {
  const bypass = ({ url }) => (SOURCES.test(url) || PAGES.test(url) ? url : undefined);
  const vite = await createServer({
    root: 'web',
    clearScreen: false,
    server: { host: '127.0.0.1', port, strictPort: true, proxy: { '/': { target, bypass } } },
  });
  return vite.listen();
}
