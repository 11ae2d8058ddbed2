// Compiles `import base64 from './entry.ts?assemblyscript'` to an inlined WebAssembly module.
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';

const SUFFIX = '?assemblyscript';
const CACHE = join(import.meta.dirname, '../.cache/wasm');
const FLAGS = [
  ['-O3', '--noAssert', '--runtime', 'stub', '--use', 'abort=', '--enable', 'simd,threads'],
  // Function names, so that profiles can be read.
  ['--debug'],
  // Warning 201 is about 64-bit addresses, which this module does not use.
  ['--disableWarning', '201'],
  [
    '--importMemory',
    '--sharedMemory',
    '--noExportMemory',
    '--initialMemory',
    '1',
    '--maximumMemory',
    '65536',
  ],
].flat();

/** The entry, and every file that it imports in the end. */
function sourcesOf(entry) {
  const sources = new Set([entry]);
  for (const source of sources) {
    for (const [, path] of readFileSync(source, 'utf8').matchAll(/ from '(\.[^']+)'/g)) {
      sources.add(join(dirname(source), `${path}.ts`));
    }
  }
  return sources;
}

async function compile(entry, sources) {
  const hash = createHash('sha256').update(FLAGS.join(' '));
  for (const source of sources) hash.update(readFileSync(source));
  const output = join(CACHE, `${hash.digest('hex').slice(0, 16)}.wasm`);
  if (!existsSync(output)) {
    const { main } = await import('assemblyscript/asc');
    const partial = `${output}.${randomUUID()}.wasm`;
    mkdirSync(CACHE, { recursive: true });
    const { error, stderr } = await main([entry, '--outFile', partial, ...FLAGS]);
    if (error) throw new Error(`AssemblyScript: ${error.message}\n${stderr.toString()}`);
    renameSync(partial, output);
  }
  return readFileSync(output);
}

export function assemblyScript() {
  return {
    name: 'assemblyscript',
    enforce: 'pre',
    async load(id) {
      if (!id.endsWith(SUFFIX)) return null;
      const entry = id.slice(0, -SUFFIX.length);
      const sources = sourcesOf(entry);
      for (const source of sources) this.addWatchFile(source);
      return `export default '${(await compile(entry, sources)).toString('base64')}';`;
    },
  };
}
