/** The package's public entries: dist/<name>.js and its types come from src/<path>.ts. */
export const PUBLIC_ENTRIES = {
  index: 'index',
  node: 'node/index',
  batch: 'batch/index',
  evaluation: 'evaluation/index',
};
