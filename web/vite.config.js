import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { defineConfig } from 'vite';

/** The server sends these copies, so it never compresses while a person waits. */
const compressed = {
  name: 'compressed',
  writeBundle({ dir }, bundle) {
    for (const { fileName, code, source } of Object.values(bundle)) {
      if (/\.(js|css)$/.test(fileName))
        writeFileSync(join(dir, `${fileName}.gz`), gzipSync(code ?? source));
    }
  },
};

export default defineConfig({
  logLevel: 'warn',
  plugins: [compressed],
  resolve: { tsconfigPaths: true },
  build: {
    outDir: '../dist/web',
    emptyOutDir: true,
    assetsInlineLimit: 0,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1000,
    rolldownOptions: {
      checks: { pluginTimings: false },
      onLog: (level, log, report) => log.code === 'MODULE_LEVEL_DIRECTIVE' || report(level, log),
      // What the first page needs comes as one file, not as dozens.
      output: { codeSplitting: { groups: [{ name: 'core', tags: ['$initial'] }] } },
    },
  },
});
