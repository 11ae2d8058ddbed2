// For dependency-cruiser. ESLint orders the folders; this finds the cycles within one, through types too.
export default {
  forbidden: [{ name: 'no-circular', severity: 'error', from: {}, to: { circular: true } }],
  options: {
    includeOnly: '^src',
    // AssemblyScript's decorators are not valid TypeScript.
    exclude: '/assembly/',
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    skipAnalysisNotInRules: true,
  },
};
