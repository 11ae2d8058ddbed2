// Problems that are no mesh: chains of unit springs, whose modes are sines and cosines.
import { describe, expect, it } from 'vitest';
import { solveEigenproblem } from '../../src/eigen/solve.js';
import { BACKENDS, useBackend } from './support.js';

const filled = (length, value) => new Float64Array(length).fill(value);

/** Each spring has the mass 1/springs: at its two ends, or with `consistent`, spread along it. */
function chain(springs, { fixed, consistent, shift = 10 / springs }) {
  const size = fixed ? springs - 1 : springs + 1;
  const atEnds = (end, inner) => filled(size, inner).fill(end, 0, 1).fill(end, -1);
  const endMass = fixed ? (consistent ? 5 / 6 : 1) : 1 / 2;
  const angleOf = (mode) => (Math.PI * mode) / springs;
  const inertia = (mode) => (consistent ? (2 + Math.cos(angleOf(mode))) / 3 : 1);
  return {
    problem: {
      edges: Uint32Array.from({ length: 2 * (size - 1) }, (_, end) => (end + 1) >> 1),
      stiffness: { weights: filled(size - 1, 1), rowSums: fixed ? atEnds(1, 0) : undefined },
      mass: {
        rowSums: atEnds(endMass / springs, 1 / springs),
        weights: consistent ? filled(size - 1, -1 / (6 * springs)) : undefined,
      },
      shift,
    },
    eigenvalue: (mode) => (4 * springs * Math.sin(angleOf(mode) / 2) ** 2) / inertia(mode),
    entry: (mode, row) =>
      Math.sqrt(2 / inertia(mode)) *
      (fixed ? Math.sin(angleOf(mode) * (row + 1)) : Math.cos(angleOf(mode) * row)),
  };
}

describe.each(Object.entries(BACKENDS))('on %s', (name, options) => {
  const backend = useBackend(options);
  const tolerance = name === 'cpu f64' ? 1e-9 : 1e-5;

  async function expectClosedForm({ problem, eigenvalue, entry }, count) {
    const { eigenvalues, basis, report } = await solveEigenproblem(backend(), problem, { count });
    const vectors = await basis.read();
    basis.dispose();
    expect(report.redoneInF64).toBe(false);
    expect(eigenvalues).toHaveLength(count);
    eigenvalues.forEach((value, index) => {
      expect(Math.abs(value / eigenvalue(index + 1) - 1)).toBeLessThan(tolerance);
      const sign = Math.sign(vectors[index]);
      const errors = problem.mass.rowSums.map((_, row) =>
        Math.abs(sign * vectors[row * count + index] - entry(index + 1, row)),
      );
      expect(Math.max(...errors)).toBeLessThan(200 * tolerance);
    });
  }

  describe.each([30, 1001])('a chain of %d springs', (springs) => {
    it.each([
      { fixed: true, consistent: false },
      { fixed: true, consistent: true },
      { fixed: false, consistent: false },
      { fixed: false, consistent: true },
    ])('has its closed form: %o', (kind) => expectClosedForm(chain(springs, kind), 10));
  });

  it('finds eigenvalues that lie far below the shift', () =>
    expectClosedForm(chain(1001, { shift: 1000 }), 1));
});
