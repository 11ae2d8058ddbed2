import type { Mesh } from '../mesh/types.js';
import { showValue } from '../support/check-options.js';
import { MeshMserError } from '../support/errors.js';
import { ANIMAL } from './animal.js';
import { Body } from './body.js';
import { HalfMesh } from './half-mesh.js';
import { HUMAN } from './human.js';
import { pose } from './pose.js';
import { remesh } from './remesh.js';
import { traceSkin } from './surface-net.js';

const CATALOGUE = Object.entries({ human: HUMAN, animal: ANIMAL }).flatMap(([kind, figure]) =>
  figure.poses.map((turns, index) => ({ name: `${kind}-${index}`, figure, turns })),
);

/** `human-0` … `human-5` and `animal-0` … `animal-5`. The poses of a figure share their triangles; pose 0 is symmetric in x. */
export const SAMPLES: readonly string[] = CATALOGUE.map(({ name }) => name);

function buildAtRest(name: string) {
  const sample = CATALOGUE.find((entry) => entry.name === name);
  if (!sample) {
    throw new MeshMserError(
      'invalid-option',
      `There is no sample ${showValue(name)}. Choose from ${SAMPLES.join(', ')}.`,
    );
  }
  const { figure } = sample;
  const body = new Body(figure);
  const skin = traceSkin(body, figure.cellSize, Object.values(figure.bones)[0].pivot);
  const half = new HalfMesh(skin.positions, skin.triangles);
  remesh(half, body);
  return { ...sample, body, ...half.mirrored() };
}

/** Generates a closed surface of genus 0, in metres, with y up and facing z. */
export function sampleMesh(name: string): Mesh {
  const { mesh, figure, body, turns } = buildAtRest(name);
  if (turns.length > 0) pose(mesh, figure, body, turns);
  return mesh;
}

/** For each vertex of a sample, its twin on the other side of the body. */
export function sampleMirror(name: string): Uint32Array {
  return buildAtRest(name).mirror;
}
