/** The largest relative error of λ₁, λ₂, …. NaN is the largest of all. */
export function eigenvalueError(actual, expected) {
  let worst = 0;
  for (let index = 1; index < actual.length; index++)
    worst = Math.max(worst, Math.abs(actual[index] / expected[index] - 1));
  return worst;
}

/** The largest entry of ΦᵀAΦ − I, with φ₀ among the columns. */
export async function orthogonalityError({ basis }, { mass, area }) {
  const values = await basis.read();
  const size = basis.count + 1;
  const gram = new Float64Array(size * size);
  const row = new Float64Array(size).fill(1);
  mass.forEach((vertexMass, vertex) => {
    row.set(values.subarray(vertex * basis.count, (vertex + 1) * basis.count), 1);
    for (let i = 0; i < size; i++) {
      const weighted = (row[i] * vertexMass) / area;
      for (let j = 0; j <= i; j++) gram[i * size + j] += weighted * row[j];
    }
  });
  return gram.reduce(
    (worst, entry, index) => Math.max(worst, Math.abs(entry - (index % (size + 1) === 0 ? 1 : 0))),
    0,
  );
}

/** The spectrum of test/support/shapes.ts's flatTorus(n), in closed form. */
export function flatTorusEigenvalues(n) {
  const axis = Array.from({ length: n }, (_, index) => 4 * n * n * Math.sin((Math.PI * index) / n) ** 2);
  return Float64Array.from(axis.flatMap((first) => axis.map((second) => first + second))).sort();
}
