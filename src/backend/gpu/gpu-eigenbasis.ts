import type { Eigenbasis } from '../types.js';
import { readColumns, type ColumnChunks } from './column-chunks.js';
import { dirichletEnergies } from './dirichlet-energies.js';
import { evaluateKernel } from './evaluate-kernel.js';

export function gpuEigenbasis(columns: ColumnChunks): Eigenbasis {
  return {
    vertexCount: columns.vertexCount,
    count: columns.count,
    work: columns.workspace.account,
    dirichletEnergies: (terms) => dirichletEnergies(columns, terms),
    evaluate: (request) => evaluateKernel(columns, request),
    read: () => readColumns(columns),
    dispose: () => columns.workspace.release(),
  };
}
