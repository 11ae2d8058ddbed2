// A small module of its own, as these stages run before any back end exists. ../kernels.ts types it.
export { areFinite, largestIndex } from './checks';
export { assembleOperator, measureEdges, surveyMollification } from './operator';
export { connectVertices, countTrianglesPerEdge, countUp, findEdges, findFaults } from './topology';
