// npm run bench -- [suite] [arguments…]. docs/performance.md says what each suite measures.
import { machine } from './support/measure.js';

const SUITES: Record<string, () => Promise<(args: string[]) => Promise<void>>> = {
  spectrum: async () => (await import('./spectrum.js')).benchSpectrum,
  weights: async () => (await import('./weights.js')).benchWeights,
  batch: async () => (await import('./batch.js')).benchBatch,
  release: async () => (await import('./release.js')).benchRelease,
  app: async () => (await import('./app.js')).benchApp,
  sharing: async () => (await import('./sharing.js')).benchSharing,
  scale: async () => (await import('./scale.js')).benchScale,
  kernels: async () => (await import('./kernels.js')).benchKernels,
  'gpu-model': async () => (await import('./gpu-model.js')).benchGpuModel,
  reading: async () => (await import('./reading.js')).benchReading,
  clouds: async () => (await import('./clouds.js')).benchClouds,
  detector: async () => (await import('./detector.js')).benchDetector,
  segments: async () => (await import('./segments.js')).benchSegments,
  retrieval: async () => (await import('./retrieval.js')).benchRetrieval,
  maps: async () => (await import('./maps.js')).benchMaps,
};

async function main(words: string[]): Promise<void> {
  if (words.includes('--help')) {
    console.log(`npm run bench -- [${Object.keys(SUITES).join('|')}] [mesh…]`);
    console.log('spectrum is the default, and takes -k 24,200 --backends cpu,cpu-f64,gpu --runs 3.');
    return;
  }
  const [name, ...args] = Object.hasOwn(SUITES, words[0]) ? words : ['spectrum', ...words];
  console.log(machine());
  await (
    await SUITES[name]()
  )(args);
}

main(process.argv.slice(2)).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
