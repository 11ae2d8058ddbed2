// How many basis vectors a number of eigenpairs takes. Sizes are multiples of the block width.

export const roundUp = (value: number, multiple: number): number => Math.ceil(value / multiple) * multiple;

/** Where the first convergence check falls: a fit to surfaces of many kinds, erring low. */
export const expectedBasisSize = (pairs: number, width: number): number =>
  roundUp(2.15 * pairs + 6 * width, width);

/** Enough that a restart is rare. */
export const ampleBasisSize = (pairs: number, width: number): number =>
  roundUp(2.5 * pairs + 11 * width, width);

/** The least with which thick restart makes fair progress. */
export const leastBasisSize = (pairs: number, width: number): number =>
  roundUp(1.3 * pairs + 6 * width, width);
