// Preloaded into the command: appends what a thread holds, after a collection, to MEMORY_LOG at each of its reports.
const { appendFileSync } = process.getBuiltinModule('node:fs');
const { parentPort, threadId } = process.getBuiltinModule('node:worker_threads');
const [owner, method] = parentPort ? [parentPort, 'postMessage'] : [process.stdout, 'write'];
const report = owner[method].bind(owner);
let reports = 0;

owner[method] = (message, ...rest) => {
  if ((!parentPort || message.kind === 'done') && ++reports % 10 === 0) {
    // Buffers are freed only by the collection after the one that finds them.
    globalThis.gc();
    globalThis.gc();
    const { heapUsed, external, rss } = process.memoryUsage();
    appendFileSync(
      process.env.MEMORY_LOG,
      `${JSON.stringify({ threadId, held: heapUsed + external, rss })}\n`,
    );
  }
  return report(message, ...rest);
};
