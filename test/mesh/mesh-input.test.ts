import { BoxGeometry, BufferGeometry, InterleavedBuffer, InterleavedBufferAttribute } from 'three';
import { describe, expect, it } from 'vitest';
import { meshArea } from '../../src/mesh/geometry.js';
import { toMesh } from '../../src/mesh/mesh-input.js';

const positions = [0, 0, 0, 1, 0, 0, 0, 1, 0];
const triangles = [0, 1, 2];
const expected = { positions: Float64Array.from(positions), triangles: Uint32Array.from(triangles) };

describe('toMesh', () => {
  it('takes flat and nested arrays, plain and typed', () => {
    const nested = [0, 3, 6].map((at) => positions.slice(at, at + 3));
    expect(toMesh({ positions, triangles })).toEqual(expected);
    expect(toMesh({ positions: nested, triangles: [triangles] })).toEqual(expected);
    expect(
      toMesh({
        positions: nested.map((row) => Float32Array.from(row)),
        triangles: Int16Array.from(triangles),
      }),
    ).toEqual(expected);
  });

  it('shares arrays that have the right type, and keeps the notes', () => {
    const mesh = toMesh({ ...expected, notes: ['A note.'] });
    expect(mesh.positions).toBe(expected.positions);
    expect(mesh.triangles).toBe(expected.triangles);
    expect(mesh.notes).toEqual(['A note.']);
  });

  it('takes three.js geometries: indexed, loose and interleaved', () => {
    const box = new BoxGeometry(1, 2, 3);
    expect(meshArea(toMesh(box))).toBe(22);
    expect(meshArea(toMesh(box.toNonIndexed()))).toBe(22);
    const buffer = new InterleavedBuffer(Float32Array.of(9, 0, 0, 0, 9, 1, 0, 0, 9, 0, 1, 0), 4);
    const interleaved = new BufferGeometry().setAttribute(
      'position',
      new InterleavedBufferAttribute(buffer, 3, 1),
    );
    expect(toMesh(interleaved)).toEqual(expected);
  });

  it.each([
    [null, /Expected \{ positions, triangles \}/],
    ['cat.off', /call readMesh/],
    [new Uint8Array(9), /call readMesh/],
    [{ vertices: positions, triangles }, /no positions array/],
    [new BufferGeometry(), /no position attribute/],
    [{ positions, triangles: [] }, /no triangles/],
    [{ positions: [], triangles }, /no vertices/],
    [{ positions: positions.slice(1), triangles }, /holds 8 numbers/],
    [{ positions, triangles: [[0, 1, 2, 0]] }, /triangles\[0\] must hold three/],
    [{ positions: positions.with(4, NaN), triangles }, /Vertex 1 has NaN as its y/],
    [{ positions: expected.positions.with(8, -Infinity), triangles }, /Vertex 2 has -Infinity as its z/],
    [{ positions: positions.with(0, '0'), triangles }, /type string/],
    [{ positions, triangles: [1, 2, 3] }, /from 0 to 2. If yours count from 1/],
    [{ positions, triangles: Uint32Array.of(0, 1, 7) }, /Triangle 0 has 7/],
    [{ positions, triangles: [0, 1, -1] }, /has -1/],
    [{ positions, triangles: [0, 1, 1.5] }, /has 1.5/],
    [{ positions, triangles: BigInt64Array.of(0n, 1n, 2n) }, /type bigint/],
  ])('names the fault in bad input %#', (input, message) => {
    expect(() => toMesh(input)).toThrow(
      expect.objectContaining({ code: 'invalid-mesh', message: expect.stringMatching(message) }),
    );
  });
});
