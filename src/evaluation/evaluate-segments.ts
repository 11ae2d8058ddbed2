import { createBackend } from '../backend/create-backend.js';
import { toMesh, type MeshInput } from '../mesh/mesh-input.js';
import { segment } from '../shape/analyze.js';
import { givenOptions } from '../shape/options.js';
import { FORMATS } from '../stored/formats.js';
import { arrayOf, checkValue, withMethods } from '../support/check-options.js';
import { MeshMserError } from '../support/errors.js';
import { checkpoint, type Timings } from '../support/task.js';
import { checkLabels, segmentScores, type SegmentScores } from './segment-measures.js';

export interface LabelledObject {
  name: string;
  /** Scores are averaged within a class, and then over the classes. */
  class: string;
  /** `labels` has a label per triangle. */
  read(): Promise<{ mesh: MeshInput; labels: ArrayLike<number> }>;
}

/** Its own scores are the means over its classes. */
export interface SegmentEvaluation extends SegmentScores {
  formatVersion: 1;
  backend: 'gpu' | 'cpu';
  classes: (SegmentScores & { name: string; objects: number })[];
  objects: (SegmentScores & { name: string; class: string })[];
  failures: { name: string; error: string }[];
  timings: Timings;
}

const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

function meanScores(all: readonly SegmentScores[]): SegmentScores {
  const found = all.flatMap(({ partsFound }) => partsFound ?? []);
  return {
    randError: mean(all.map(({ randError }) => randError)),
    partsFound: found.length > 0 ? mean(found) : null,
    segments: mean(all.map(({ segments }) => segments)),
    parts: mean(all.map(({ parts }) => parts)),
  };
}

export function summarizeScores(objects: SegmentEvaluation['objects']) {
  const classes = [...new Set(objects.map((object) => object.class))].map((name) => {
    const own = objects.filter((object) => object.class === name);
    return { name, objects: own.length, ...meanScores(own) };
  });
  return { ...meanScores(classes), classes, objects };
}

/** Segments each object, and scores it against people's labels. A bad object costs only its own row. */
export async function evaluateSegments(
  dataset: readonly LabelledObject[],
  options: Parameters<typeof segment>[1] = {},
): Promise<SegmentEvaluation> {
  checkValue('The dataset', dataset, arrayOf(withMethods('an object with name, class and read', 'read')));
  if (dataset.length === 0)
    throw new MeshMserError('invalid-option', 'There is no labelled object to score.');
  const start = performance.now();
  const { onProgress, backend: choice, precision, threads, device, ...rest } = givenOptions(options);
  const backend =
    typeof choice === 'object'
      ? choice
      : await createBackend({ backend: choice, precision, threads, device });
  const objects: SegmentEvaluation['objects'] = [];
  const failures: { name: string; error: MeshMserError }[] = [];
  try {
    for (const [index, object] of dataset.entries()) {
      const { name } = object;
      await checkpoint({ signal: rest.signal, onProgress }, name, index / dataset.length);
      try {
        const { mesh: input, labels } = await object.read();
        const mesh = toMesh(input);
        checkLabels('The list of labels', labels, mesh.triangles.length / 3);
        const { faceLabels } = await segment(mesh, { ...rest, backend });
        objects.push({ name, class: object.class, ...segmentScores(mesh, faceLabels, labels) });
      } catch (error) {
        if (!(error instanceof MeshMserError) || error.code === 'device-lost') throw error;
        failures.push({ name, error });
      }
    }
  } finally {
    if (backend !== choice) backend.dispose();
  }
  if (objects.length === 0) {
    const [{ name, error }] = failures;
    throw new MeshMserError(error.code, `No object could be scored. ${name}: ${error.message}`, {
      cause: error,
    });
  }
  return {
    formatVersion: FORMATS.segmentEvaluation.version,
    backend: backend.kind,
    ...summarizeScores(objects),
    failures: failures.map(({ name, error }) => ({ name, error: error.message })),
    timings: { total: performance.now() - start },
  };
}
