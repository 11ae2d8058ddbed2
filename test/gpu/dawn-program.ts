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
  for (let round = 0; ending === 'collect' && round < 5; round++) {
    await createBackend({ backend: choice, threads: 1 }).then((brief) => brief.dispose());
    globalThis.gc();
    await new Promise((resolve) => setTimeout(resolve, 30));
    // Overwrites what the collection freed.
    Array.from({ length: 1e5 }, (_, index) => Buffer.alloc(200 + (index % 300), 255));
  }
} catch (error) {
  console.log(JSON.stringify({ error: error.message }));
}
