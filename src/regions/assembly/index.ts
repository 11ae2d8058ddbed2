// The passes over every vertex, edge and triangle. ../kernels.ts types them.
export { countCrossings, listCrossings, measureBoundaries } from './boundaries';
export { sortLevels } from './sort';
export { countMembers, joinEdges, listMembers, markNodes, mergeTies, roundLevels, thinNodes } from './tree';
