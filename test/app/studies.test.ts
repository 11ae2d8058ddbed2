import { describe, expect, it } from 'vitest';
import { useBuild, useSite } from './support/site.js';

const built = useBuild();

const report = async (app) => JSON.parse((await app.download(() => app.button('JSON').click())).text);

async function keepOnly(app, label) {
  for (const box of await app.view.getByRole('checkbox').all()) await box.uncheck();
  await app.view.getByRole('checkbox', { name: label }).check();
}

/** Ends the browser's GPU process once the work is under way, which is what a driver's reset does. */
async function resetGpu(app) {
  const session = await app.page.context().newCDPSession(app.page);
  await app.page.waitForFunction(() => document.querySelector('.status.busy progress')?.value > 0.02);
  await session.send('Browser.crashGpuProcess');
}

describe('Compare and Doctor', () => {
  const open = useSite(built, { webgpu: true });

  it('tries again with what the panel shows', async () => {
    const app = await open('view=compare&compareK=20&subdivisions=0');
    await keepOnly(app, 'CPU f32');
    await app.type('Runs', 5000);
    await app.button('Run the comparison').click();
    await app.view
      .getByRole('alert')
      .getByText(/runs must be/)
      .waitFor();
    await app.type('Runs', 2);
    await app.type('k', 12);
    await app.button('Try again').click();
    expect((await report(app)).options).toMatchObject({ k: 12, runs: 2 });
  });

  it('times whole batches on the CPU, the GPU and both', async () => {
    const app = await open('view=compare&compareK=8&runs=1&subdivisions=0');
    for (const name of ['CPU f64', 'gpu.js']) await app.view.getByRole('checkbox', { name }).uncheck();
    await app.button('Run the comparison').click();
    const { batches } = await report(app);
    const [cpu, gpu] = batches;
    expect(batches.map(({ contender, software }) => `${contender} ${software}`)).toEqual([
      'cpu false',
      'gpu true',
      'both true',
    ]);
    expect([cpu.meshesOnGpu, gpu.meshesOnGpu]).toEqual([0, gpu.meshes]);
    for (const { meshesPerSecond } of batches) expect(meshesPerSecond).toBeGreaterThan(0);
    const table = app.view.getByRole('table', { name: 'Whole batches' });
    expect(await table.getByRole('rowheader').allTextContents()).toEqual([
      'CPU ',
      'WebGPU software',
      'Both software',
    ]);
  });

  it('measures gpu.js alone, says so, and starts again after a reset', async () => {
    const app = await open('view=compare&compareK=12&runs=400&subdivisions=0');
    await keepOnly(app, 'gpu.js');
    await app.button('Run the comparison').click();
    await Promise.all([
      app.view.getByText(/^Measuring gpu\.js at [89]\d\d vertices$/).waitFor(),
      resetGpu(app),
    ]);
    const { rows, notes } = await report(app);
    expect(notes).toContain('gpu.js lost its device, and was started again on a new one.');
    expect(rows.map(({ contender }) => contender)).toEqual(['gpu.js']);
    expect(rows[0].weightError).toBeLessThan(1e-4);
  });

  it('passes every check, repeating the one that a reset interrupts', async () => {
    const app = await open('view=batch');
    await app.page.getByRole('button', { name: /^CPU/ }).click();
    await app.button('Run the checks').click();
    await resetGpu(app);
    const { ok, checks } = await report(app);
    expect(checks.filter((check) => !check.ok)).toEqual([]);
    expect([ok, checks.length > 5]).toEqual([true, true]);
    await app.page.getByText(`All ${checks.length} checks pass on`).waitFor();
    expect(await app.page.getByRole('cell', { name: 'pass' }).count()).toBe(checks.length);
  });
});
