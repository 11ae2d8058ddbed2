import { expect, it } from 'vitest';
import { readDataset } from '../../src/cli/commands/evaluate-dataset.js';
import { expandInputs } from '../../src/cli/inputs.js';
import { evaluate, overlapMeasure, withTransformations } from '../../src/evaluation/index.js';
import { repeatability } from '../../src/evaluation/measures/repeatability.js';
import { detect } from '../../src/index.js';
import { sharedBackend } from '../shape/support.js';
import { describeShared, FULL, sharedPath } from '../support/shared.js';

describeShared('the default rule on real meshes', () => {
  const shared = sharedBackend();
  const classesIn = async (folder) => readDataset(await expandInputs([sharedPath('data', folder)]));

  async function expectRepeatable(classes) {
    const tables = [];
    for (const shapeClass of classes) {
      const nullMesh = (await shapeClass.readNull()).mesh;
      const onNull = await detect(nullMesh, shared);
      for (const { read } of shapeClass.shapes) {
        const { mesh, truth } = await read();
        const overlapsOf = overlapMeasure(nullMesh, mesh, { ...truth, mirroredNullVertices: undefined });
        tables.push(overlapsOf(onNull.regions, (await detect(mesh, shared)).regions));
      }
    }
    const mean = (measure) => tables.reduce((sum, table) => sum + measure(table), 0) / tables.length;
    expect(mean((table) => table.length)).toBeGreaterThanOrEqual(10);
    expect(mean((table) => table.length)).toBeLessThanOrEqual(20);
    expect(mean((table) => repeatability(table, 0.75))).toBeGreaterThanOrEqual(0.94);
    expect(mean((table) => repeatability(table, 0.9))).toBeGreaterThanOrEqual(0.85);
  }

  it(
    'repeats on the SHREC’10 pairs, without the mirrored map',
    async () => expectRepeatable(await classesIn('shrec10')),
    300_000,
  );

  it.runIf(FULL)(
    'repeats on TOSCA under the nine transformations',
    async () => {
      await expectRepeatable((await classesIn('tosca')).map((shapeClass) => withTransformations(shapeClass)));
    },
    1_800_000,
  );

  it.runIf(FULL)(
    'finds regions that the default descriptor tells apart, twins aside',
    async () => {
      const classes = [...(await classesIn('tosca')), ...(await classesIn('shrec10'))];
      const dataset = classes.map((shapeClass) => withTransformations(shapeClass));
      const { weights } = await evaluate(dataset, { ...shared, descriptor: ['profile'], words: [] });
      expect(weights[0].descriptors[0].equalErrorRate).toBeLessThanOrEqual(0.04);
    },
    1_800_000,
  );
});
