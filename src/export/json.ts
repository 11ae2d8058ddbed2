import type { Detection } from '../shape/result-types.js';
import { FORMATS, parseStored } from '../stored/formats.js';
import {
  arrayOf,
  checkFields,
  checkValue,
  isObject,
  JSON_DATA,
  NUMBER,
  NUMBERS,
  optional,
  TEXT,
  withFields,
} from '../support/check-options.js';

const FOUND_REGION = withFields('a region that was detected', {
  vertices: NUMBERS,
  ...Object.fromEntries(
    ['area', 'score', 'confidence', 'parent', 'part'].map((name) => [name, optional(NUMBER)]),
  ),
});

export function checkDetection(detection: Detection): void {
  checkFields('detection', detection, {
    regions: arrayOf(FOUND_REGION),
    labels: NUMBERS,
    options: optional(JSON_DATA),
  });
  const regions = detection.regions.map((region) => ({ ...region, vertices: null }));
  checkValue('detection', { ...detection, regions, labels: null }, JSON_DATA);
}

/** One line of JSON, with typed arrays as plain ones. The fields of `extra`, such as a file's name, follow the version. */
export function detectionJson(detection: Detection, extra: object = {}): string {
  checkDetection(detection);
  checkValue('The extra fields', extra, optional(JSON_DATA));
  const { formatVersion, regions, labels, ...rest } = detection;
  return JSON.stringify({
    formatVersion,
    ...extra,
    ...rest,
    regions: regions.map((region) => ({ ...region, vertices: Array.from(region.vertices) })),
    labels: Array.from(labels),
  });
}

const isWithin = (value: unknown, low: number, end: number) =>
  typeof value === 'number' && Number.isInteger(value) && value >= low && value < end;

function isDetection({
  options,
  timings,
  repairs,
  warnings,
  regions,
  labels,
}: Record<string, unknown>): boolean {
  if (!Array.isArray(regions) || !Array.isArray(labels) || !Array.isArray(warnings)) return false;
  const isRegion = (region: unknown, index: number) =>
    isObject(region) &&
    Array.isArray(region.vertices) &&
    region.vertices.every((vertex) => isWithin(vertex, 0, labels.length)) &&
    [region.area, region.confidence, region.part, region.score ?? 0].every(Number.isFinite) &&
    (region.parent === null || isWithin(region.parent, 0, index));
  return (
    [options, timings, repairs].every(isObject) &&
    regions.every(isRegion) &&
    labels.every((label) => isWithin(label, -1, regions.length))
  );
}

/** Reads what `detectionJson`, the JSON export or `detect --json` wrote. */
export function parseDetection(json: string): Detection {
  checkValue('The JSON', json, TEXT);
  const stored = parseStored<Detection>(FORMATS.detection, json.replace(/^\uFEFF/, ''), isDetection);
  return {
    ...stored,
    regions: stored.regions.map((region) => ({
      ...region,
      vertices: Uint32Array.from(region.vertices),
      // JSON spells infinity as null.
      score: region.score ?? Infinity,
    })),
    labels: Int32Array.from(stored.labels),
  };
}
