const CORE = '^src/modules/(guilds|ledger|licensing)/';

function forbid(name, from, to) {
  return { name, severity: 'error', from, to };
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
    forbid('core-knows-no-feature', { path: CORE }, { path: '^src/modules/', pathNot: CORE }),
    forbid(
      'modules-meet-at-their-index',
      { path: '^src/modules/([^/]+)/' },
      { path: '^src/', pathNot: '^src/(modules/$1/|modules/[^/]+/index\\.ts|platform/index\\.ts)' },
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
