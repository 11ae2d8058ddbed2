// One declaration file per public entry, holding nothing that the entry does not reach, and a report of it for the tests.
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { PUBLIC_ENTRIES } from './entries.js';
import { root } from './vite-base.js';

const declarations = join(root, '.cache/types');
const reports = join(root, '.cache/api');

function rollUp(name, path) {
  const entry = join(declarations, `${path}.d.ts`);
  const compilerOptions = {
    moduleResolution: 'bundler',
    module: 'esnext',
    target: 'es2023',
    skipLibCheck: true,
    types: [],
  };
  const configObject = {
    projectFolder: root,
    mainEntryPointFilePath: entry,
    newlineKind: 'lf',
    compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
    dtsRollup: { enabled: true, untrimmedFilePath: join(root, `dist/${name}.d.ts`) },
    apiReport: {
      enabled: true,
      reportFileName: name,
      reportFolder: reports,
      reportTempFolder: declarations,
      includeForgottenExports: true,
    },
  };
  const config = ExtractorConfig.prepare({ configObject, packageJsonFullPath: join(root, 'package.json') });
  const messageCallback = (message) => (message.handled = message.logLevel !== 'error');
  if (!Extractor.invoke(config, { localBuild: true, messageCallback }).succeeded)
    throw new Error(`The types of ${name} failed.`);
}

export function buildTypes() {
  rmSync(declarations, { recursive: true, force: true });
  mkdirSync(reports, { recursive: true });
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--project', join(root, '.config/tsconfig.types.json')], {
    stdio: 'inherit',
  });
  for (const [name, path] of Object.entries(PUBLIC_ENTRIES)) rollUp(name, path);
}
