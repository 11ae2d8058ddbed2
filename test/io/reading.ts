import { expect } from 'vitest';
import { MeshMserError, readMesh } from '../../src/index.js';
import { bytesOf, fans, PYRAMID } from './writers.js';

/** Reads text or bytes, with `siblings` as the rest of the folder. */
export const read = (content, name = undefined, siblings = {}) =>
  readMesh(content instanceof Uint8Array ? content : bytesOf(content), {
    name,
    readSibling: async (path) =>
      Object.hasOwn(siblings, path) ? bytesOf(siblings[path]) : Promise.reject(new Error('no such file')),
  });

export const cornersOf = ({ positions, triangles }) =>
  [...triangles].flatMap((vertex) => [...positions.subarray(3 * vertex, 3 * vertex + 3)]);

export function expectModel(mesh, { points, faces } = PYRAMID) {
  expect([...mesh.positions]).toEqual(points.flat());
  expect([...mesh.triangles]).toEqual(fans(faces).flat());
}

/** For formats that do not share vertices among faces. */
export function expectShape(mesh, { points, faces } = PYRAMID) {
  expect(cornersOf(mesh)).toEqual(
    fans(faces)
      .flat()
      .flatMap((vertex) => points[vertex]),
  );
}

/** One printable line, with advice after the cause. */
export function expectClear(error) {
  if (!(error instanceof MeshMserError)) throw error;
  expect(error.message).toMatch(/^[^\p{Cc}]{10,400}; [^\p{Cc}]{10,200}$/u);
}

export async function expectRefusal(reading, message, code = 'malformed-file') {
  const error = await reading.then(
    () => expect.fail('the file was read'),
    (reason) => reason,
  );
  expectClear(error);
  expect(error.message).toMatch(message);
  expect(error.code).toBe(code);
}

/** Positive for a closed surface that faces outwards. */
export function signedVolume(mesh) {
  const corners = cornersOf(mesh);
  let volume = 0;
  for (let at = 0; at < corners.length; at += 9) {
    const [ax, ay, az, bx, by, bz, cx, cy, cz] = corners.slice(at, at + 9);
    volume += (ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx)) / 6;
  }
  return volume;
}
