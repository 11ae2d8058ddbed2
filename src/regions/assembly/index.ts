// The passes over every vertex, edge and triangle. ../kernels.ts types them.
export { countCrossings, listCrossings, measureBoundaries } from './boundaries';
export { findFans, listRimCorners } from './connections';
export { findLoops, followTube, listRemainder, nextMarkedEdge, prepareSearch, traceLoop } from './handles';
export { sortLevels } from './sort';
export { countMembers, joinEdges, levelEdges, listMembers, markNodes, mergeTies, roundLevels, thinNodes } from './tree';
