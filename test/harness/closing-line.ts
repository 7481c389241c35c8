import { LEFT_OUT } from './left-out.js';

/**
 * Ends the run with what was not tried, and one plain line for logs and for tools that read them.
 * With `TEST_SKIPS=fail`, as in CI, whatever was skipped fails the run.
 */
export default class ClosingLine {
  onInit(vitest) {
    this.isByName = vitest.config.testNamePattern !== undefined;
  }

  onTestRunEnd(modules, errors) {
    const tests = (state) => modules.flatMap((module) => [...module.children.allTests(state)]);
    const broken =
      errors.length +
      modules.filter(
        (module) =>
          module.state() === 'failed' && [...module.children.allTests('failed')].length === 0,
      ).length;
    const skips = [
      ...LEFT_OUT.map(({ file, program }) => `${file} (needs ${program})`),
      ...tests('skipped')
        .filter((test) => test.result().note || !this.isByName)
        .map((test) => {
          const why = test.result().note ?? 'no reason given';
          return `${test.module.relativeModuleId} > ${test.fullName} (${why})`;
        }),
    ];

    for (const skip of skips) console.log(`Skipped: ${skip}`);
    if (!process.env.DISCORD_OPENAPI)
      console.log(
        "Not checked: requests against Discord's OpenAPI document. Set DISCORD_OPENAPI to its path.",
      );
    if (skips.length > 0 && process.env.TEST_SKIPS === 'fail') {
      console.log('TEST_SKIPS is "fail", so the run fails for what was skipped.');
      process.exitCode = 1;
    }
    const counts = `${tests('passed').length} passed, ${tests('failed').length + broken} failed`;
    console.log(skips.length > 0 ? `${counts}, ${skips.length} skipped` : counts);
  }
}
