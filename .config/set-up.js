// node .config/set-up.js [lib] [types] [app]: installs the packages, and builds those parts of dist/, where they are
// missing or out of date. It imports nothing that needs installing.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const BUILT = { lib: 'dist/cli.js', types: 'dist/index.d.ts', app: 'dist/app/index.html' };

function changedAt(path) {
  const full = join(root, path);
  if (!existsSync(full)) return 0;
  const within = statSync(full).isDirectory() ? readdirSync(full, { recursive: true }) : [];
  return Math.max(...['', ...within].map((name) => statSync(join(full, name)).mtimeMs));
}

function run(notice, command) {
  console.error(notice);
  // Standard output is kept for the results of the command that follows.
  const { status } = spawnSync(command, { cwd: root, shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  run('Installing packages…', 'npm ci --ignore-scripts --include=dev --include=optional --loglevel=error');
}
const sourcesChangedAt = Math.max(...['src', 'shaders', '.config', 'package.json'].map(changedAt));
const stale = process.argv.slice(2).filter((part) => changedAt(BUILT[part]) < sourcesChangedAt);
if (stale.length > 0) run('Building…', `node .config/build.js ${stale.join(' ')}`);
