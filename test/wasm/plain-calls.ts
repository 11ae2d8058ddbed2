// node plain-calls.js <count>: calls `detect` as a first program would, with no back end of its own.
import { detect } from '../../src/index.js';
import { torus } from '../support/shapes.js';

async function main() {
  let peakBytes = 0;
  for (let call = 0; call < Number(process.argv[2]); call++) {
    await detect(torus(25, 20), { backend: 'cpu' });
    peakBytes = Math.max(peakBytes, process.memoryUsage.rss());
  }
  return { peakBytes };
}

void main()
  .catch(({ code, message }) => ({ code, message }))
  .then((outcome) => console.log(JSON.stringify(outcome)));
