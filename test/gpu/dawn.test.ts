// What a whole Node process does with Dawn: what it prints, and whether it ends.
import { execFile } from 'node:child_process';
import { rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { bundleScript } from '../../.config/bundle-script.js';
import { createBackend } from '../../src/index.js';

const automatic = await createBackend({ threads: 1 });
automatic.dispose();

// With a real GPU, these cases would take it and not the fallbacks that they are about.
describe.runIf(process.platform === 'linux' && automatic.kind === 'cpu')('Node on Linux with no GPU', () => {
  let program;
  beforeAll(async () => {
    program = await bundleScript(join(import.meta.dirname, 'dawn-program.ts'), `dawn-${process.pid}`);
  });
  afterAll(() => rmSync(dirname(program), { recursive: true }));

  async function run(words, variables = {}) {
    const env = { ...process.env, VK_ICD_FILENAMES: undefined, VK_DRIVER_FILES: undefined, ...variables };
    const { stdout, stderr } = await promisify(execFile)(
      process.execPath,
      ['--expose-gc', program, ...words],
      {
        env,
        timeout: 120_000,
      },
    );
    return { ...JSON.parse(stdout), stderr };
  }

  it('takes the CPU under auto, in silence', async () => {
    expect(await run(['auto'])).toMatchObject({
      kind: 'cpu',
      note: expect.stringMatching(/no GPU/),
      stderr: '',
    });
  });

  it.each(['dispose', 'forget', 'collect'])(
    "finds the browser's software adapter, prints nothing and ends: %s",
    async (ending) => {
      expect(await run(['gpu', ending])).toEqual({
        kind: 'gpu',
        note: expect.stringMatching(/SwiftShader.* is a software adapter/),
        values: [3, 4],
        stderr: '',
      });
    },
  );

  it('keeps to the driver that the user chose', async () => {
    const { error } = await run(['gpu'], { VK_ICD_FILENAMES: 'no-such-driver.json' });
    expect(error).toMatch(/no-such-driver.json gives no adapter/);
  });
});
