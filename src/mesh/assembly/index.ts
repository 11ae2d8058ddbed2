// A small module of its own, as these stages run before any back end exists. ../workspace.ts types it.
export { assembleOperator, measureEdges, surveyMollification } from './operator';
export { connectVertices, countTrianglesPerEdge, countUp, findEdges, findFaults, largestIndex } from './topology';
