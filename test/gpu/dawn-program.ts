// The process of dawn.test.ts. A leftover VK_ICD_FILENAMES would show in its output.
import { createBackend } from '../../src/backend/create-backend.js';

const [choice, ending] = process.argv.slice(2);
try {
  const backend = await createBackend({ backend: choice, threads: 1 });
  const values = [...(await (await backend.loadEigenbasis(1, 2, Float32Array.of(3, 4))).read())];
  console.log(
    JSON.stringify({ kind: backend.kind, note: backend.note, values, driver: process.env.VK_ICD_FILENAMES }),
  );
  if (ending === 'dispose') backend.dispose();
} catch (error) {
  console.log(JSON.stringify({ error: error.message }));
}
