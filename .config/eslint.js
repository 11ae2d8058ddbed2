import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

// Imports run one way: a folder may import only those that stand before it here.
const LAYERS = [
  'support',
  'platform',
  'stored',
  'wasm',
  'sparse',
  'backend',
  'eigen',
  'mesh',
  'samples',
  'io',
  'operators',
  'diffusion',
  'regions',
  'segments',
  'descriptors',
  'shape',
  'matching',
  'export',
  'evaluation',
  'diagnostics',
  'batch',
  'jobs',
  'node',
  'cli',
  'app',
];
// These see the rest through its public entries alone.
const CLIENTS = ['batch', 'jobs', 'cli', 'app'];
// These hold no meaning of the library's, and the jobs belong to the command and the app.
const COMMON = ['support', 'platform', 'stored', 'jobs'];
const ENTRIES = ['evaluation', 'batch', 'node'];
const NODE_ONLY = ['node', 'cli', 'platform'];

function importRules(layer) {
  const folders = (names, rest = '') => `^(\\.\\./)+(${names.join('|')})/${rest}`;
  const later = LAYERS.slice(LAYERS.indexOf(layer) + 1);
  const patterns = [];
  if (later.length > 0) patterns.push({ regex: folders(later), message: 'Imports run one way.' });
  if (CLIENTS.includes(layer)) {
    const inner = LAYERS.slice(0, LAYERS.indexOf(layer)).filter(
      (name) => ![...COMMON, ...ENTRIES].includes(name),
    );
    // The jobs are what the queue's own parts are there for.
    const entries = ENTRIES.filter((name) => name !== layer && !(layer === 'jobs' && name === 'batch'));
    for (const regex of [folders(inner), folders(entries, '(?!index\\.js$)')]) {
      patterns.push({ regex, message: 'Use the public API.' });
    }
  }
  if (!NODE_ONLY.includes(layer))
    patterns.push({ regex: '^node:', message: 'This code also runs in browsers.' });
  if (layer !== 'app')
    patterns.push({ regex: '^(three|gpu\\.js)(/|$)', message: 'Only the app may load this.' });
  return { files: [`src/${layer}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default [
  // AssemblyScript's decorators are not valid TypeScript; its own compiler checks those folders.
  { ignores: ['dist', '.cache', '**/assembly'] },
  js.configs.recommended,
  ...typescript.configs.strict,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.node } },
    rules: { eqeqeq: 'error', 'max-lines': ['error', 400] },
  },
  ...LAYERS.map(importRules).map((config) => ({ ...config, files: [`${config.files[0]}/*.{ts,tsx}`] })),
];
