// The command, and also the script of its batch threads, so that a bundle needs no second entry.
import { isMainThread } from 'node:worker_threads';
import { needsRestart, restart } from './address-space.js';

if (isMainThread && needsRestart()) void restart();
else if (isMainThread)
  void import('./program.js').then(({ runProgram }) => runProgram(new URL(import.meta.url)));
else void import('./runner/mesh-thread.js').then(({ serveMeshes }) => serveMeshes());
