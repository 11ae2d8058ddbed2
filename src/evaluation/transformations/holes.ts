import { meshArea } from '../../mesh/geometry.js';
import { DiscCutter } from './disc-cutter.js';
import { withTriangles, vertexSampler, type Transform } from './editing.js';

const MAX_ATTEMPTS = 2000;

/** Cuts discs of about `holeShare` of the area each, until `sharePerStrength` × strength of it is gone. */
function cutHoles(holeShare: number, sharePerStrength: number): Transform {
  return (mesh, strength, random) => {
    const area = meshArea(mesh);
    const radius = Math.sqrt((holeShare * area) / Math.PI);
    const cutter = new DiscCutter(mesh);
    const drawVertex = vertexSampler(mesh, random);
    let missing = 0;
    for (let attempt = 0; attempt < MAX_ATTEMPTS && missing < sharePerStrength * strength * area; attempt++) {
      const disc = cutter.discAt(drawVertex(), radius);
      if (!disc) continue;
      cutter.cut(disc);
      missing += disc.area;
    }
    return withTriangles(mesh, cutter.remainder());
  };
}

export const bigHoles = cutHoles(0.01, 0.02);
export const microHoles = cutHoles(0.00005, 0.005);
