// Loaded into each process. At SIGUSR2 it prints what the process holds once its garbage is collected.
process.on('SIGUSR2', () => {
  globalThis.gc();
  const { heapUsed, external, rss } = process.memoryUsage();
  console.log(JSON.stringify({ memory: { live: heapUsed + external, resident: rss } }));
});
