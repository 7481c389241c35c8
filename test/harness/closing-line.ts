/** Ends the run with one plain line, for logs and for tools that read them. */
export default class ClosingLine {
  onTestRunEnd(modules, errors) {
    const count = (state) =>
      modules.flatMap((module) => [...module.children.allTests(state)]).length;
    const broken =
      errors.length +
      modules.filter(
        (module) =>
          module.state() === 'failed' && [...module.children.allTests('failed')].length === 0,
      ).length;
    console.log(`${count('passed')} passed, ${count('failed') + broken} failed`);
  }
}
