export function squaredDistance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) ** 2;
  return sum;
}

export const distance = (a: ArrayLike<number>, b: ArrayLike<number>) => Math.sqrt(squaredDistance(a, b));

/**
 * Pairs rows with columns, the cheapest first, each at most once and only below `limit`. Unlike an optimal assignment,
 * it never breaks a close pair to make room for a row that has no real partner.
 */
export function greedyPairs(
  costs: readonly Float64Array[],
  limit = Infinity,
): [row: number, column: number][] {
  const cells: [number, number][] = [];
  costs.forEach((line, row) => line.forEach((cost, column) => cost < limit && cells.push([row, column])));
  cells.sort((a, b) => costs[a[0]][a[1]] - costs[b[0]][b[1]]);
  const usedRows = new Set<number>();
  const usedColumns = new Set<number>();
  return cells.filter(([row, column]) => {
    if (usedRows.has(row) || usedColumns.has(column)) return false;
    usedRows.add(row);
    usedColumns.add(column);
    return true;
  });
}
