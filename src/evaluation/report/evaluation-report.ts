import type { Evaluation } from '../result-types.js';

/** One HTML page with the tables and plots, which needs no network. The plotting library loads on the first call. */
export async function evaluationReport(evaluation: Evaluation): Promise<string> {
  const { reportHtml } = await import('./html.js');
  return reportHtml(evaluation);
}
