#!/usr/bin/env node
// dist/cli.js. Loading and compiling its code is a third of a short command, so the command is built as plain scripts,
// each with the bytecode that V8 had for it after a trial run. Another version of V8 refuses that, and parses the script.
const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');
const { createRequire } = process.getBuiltinModule('node:module');
const { Script } = process.getBuiltinModule('node:vm');

const requireBuiltin = createRequire(import.meta.url);
const modules = new Map();
/** By the path of their bytecode, for the build, which saves it. */
export const scripts = new Map();

function load(name) {
  if (!name.startsWith('./')) return requireBuiltin(name);
  if (modules.has(name)) return modules.get(name).exports;
  const module = { exports: {} };
  modules.set(name, module);
  const filename = `${import.meta.dirname}/command/${name.slice(2)}`;
  const source = `(function (module, exports, require, importPackage, entryUrl) {${readFileSync(filename, 'utf8')}\n})`;
  // V8 checks its own version, but not the machine's kind.
  const bytecode = `${filename}.${process.platform}-${process.arch}.v8`;
  const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
  const script = new Script(source, { filename, cachedData });
  scripts.set(bytecode, script);
  script.runInThisContext()(module, module.exports, load, (id) => import(id), import.meta.url);
  return module.exports;
}

load('./main.cjs');
