/** The end of a help page. Each line is what follows the command's name. */
export const examples = (...lines: string[]): string =>
  ['', 'Examples:', ...lines.map((line) => `  mesh-mser ${line}`)].join('\n');
