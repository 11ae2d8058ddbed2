// Reads and repairs one file in a process of its own, and prints its cost as JSON.
import { existsSync, readFileSync } from 'node:fs';
import { readMesh } from '../src/io/read-mesh.js';
import { repairMesh } from '../src/mesh/repair.js';

/** On Linux, `maxRSS` starts at the parent's size, so the kernel's own mark is read. */
function peakBytes(): number {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

const [path, runs] = process.argv.slice(2);
const before = process.memoryUsage.rss();
const bytes = readFileSync(path);
repairMesh(await readMesh(bytes));
const memory = peakBytes() - before;

// Timed once the JIT is warm, as its fixed cost would flatter the ratio of large to small.
let milliseconds = Infinity;
for (let run = 0; run < Number(runs); run++) {
  const start = performance.now();
  repairMesh(await readMesh(bytes));
  milliseconds = Math.min(milliseconds, performance.now() - start);
}
console.log(JSON.stringify({ milliseconds, memory }));
