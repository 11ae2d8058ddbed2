// node .config/run.js <program.ts> [arguments…]: runs a TypeScript program against the sources.
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { bundleScript } from './bundle-script.js';

const [entry, ...rest] = process.argv.slice(2);
const program = await bundleScript(entry, String(process.pid));
const { status } = spawnSync(process.execPath, [program, ...rest], { stdio: 'inherit' });
rmSync(dirname(program), { recursive: true });
process.exitCode = status ?? 1;
