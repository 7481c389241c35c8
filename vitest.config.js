import { spawnSync } from 'node:child_process';
import { defineConfig } from 'vitest/config';

const REDIS_TESTS = ['test/redis.spec.ts', 'test/compose.redis.spec.ts'];
const hasRedis = spawnSync('redis-server', ['--version']).status === 0;
if (!hasRedis) console.log(`Left out ${REDIS_TESTS.join(' and ')}: redis-server is not installed.`);

export default defineConfig({
  oxc: { decorator: { legacy: true, emitDecoratorMetadata: true } },
  test: {
    include: ['src/**/*.spec.ts', 'web/src/**/*.spec.ts', 'test/**/*.spec.ts'],
    exclude: hasRedis ? [] : REDIS_TESTS,
    globalSetup: ['test/harness/database-server.ts'],
    slowTestThreshold: 10_000,
    reporters: ['default', './test/harness/closing-line.ts'],
    // Each file has its own database and application, so files may share loaded modules.
    isolate: false,
    maxWorkers: Number(process.env.TEST_WORKERS ?? 2),
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { requireAssertions: true },
  },
});
