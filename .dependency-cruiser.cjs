/** An area may use those before it. `ads` is a product of its own: it uses the core, and none uses it. */
const AREAS = ['core', 'engagement', 'economy', 'community', 'support', 'play', 'tools', 'admin'];
const MODULE = `(?:ads|(?:${AREAS.join('|')})/[^/]+)`;
const THREAD = '\\.thread\\.ts$';

function forbid(name, from, to) {
  return { name, severity: 'error', from, to };
}

function usesOnly(area, allowed) {
  return forbid(
    `${area}-uses-earlier-areas-only`,
    { path: `^src/modules/${area}/` },
    { path: '^src/modules/', pathNot: `^src/modules/(${[...allowed, area].join('|')})/` },
  );
}

module.exports = {
  forbidden: [
    forbid('no-cycles', {}, { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } }),
    forbid(
      'platform-knows-no-product',
      { path: '^src/platform/' },
      { path: '^src/', pathNot: '^src/platform/' },
    ),
    forbid(
      'gateway-holds-no-feature-rule',
      { path: '^src/gateway/' },
      { path: '^src/', pathNot: '^src/(gateway/|platform/index\\.ts)' },
    ),
    forbid(
      'proxy-holds-no-feature-rule',
      { path: '^src/proxy/' },
      { path: '^src/', pathNot: '^src/(proxy/|platform/index\\.ts)' },
    ),
    ...AREAS.map((area, index) => usesOnly(area, AREAS.slice(0, index))),
    usesOnly('ads', ['core']),
    forbid(
      'modules-live-in-an-area',
      { path: '^src/modules/index\\.ts' },
      { path: '^src/modules/', pathNot: `^src/modules/${MODULE}/index\\.ts` },
    ),
    forbid(
      'modules-meet-at-their-index',
      { path: `^src/modules/(${MODULE})/`, pathNot: THREAD },
      {
        path: '^src/',
        pathNot: `^src/(modules/$1/|modules/${MODULE}/index\\.ts|platform/index\\.ts)`,
      },
    ),
    // The platform's index would load all of Nest into each thread.
    forbid(
      'a-thread-loads-only-plain-code',
      { path: `^src/modules/(${MODULE})/.*${THREAD}` },
      { path: '^src/', pathNot: '^src/(modules/$1/|platform/values/)' },
    ),
    forbid(
      'no-feature-holds-a-socket',
      { path: '^src/modules/' },
      { path: 'node_modules/(ws|@discordjs/ws)/' },
    ),
    forbid(
      'sandbox-is-loaded-on-demand',
      { pathNot: '^src/sandbox/' },
      { path: '^src/sandbox/', dynamic: false },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '\\.spec\\.ts$' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
