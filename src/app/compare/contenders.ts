/** Colours from Okabe and Ito's set; the symbols tell the lines apart without them. */
export const CONTENDERS = {
  gpu: { label: 'WebGPU', color: '#0072b2', symbol: 'circle' },
  'cpu-f32': { label: 'CPU f32', color: '#e69f00', symbol: 'square' },
  'cpu-f64': { label: 'CPU f64', color: '#cc79a7', symbol: 'triangle' },
  'gpu.js': { label: 'gpu.js', color: '#009e73', symbol: 'diamond' },
} as const;

export type Contender = keyof typeof CONTENDERS;

export const contenderOf = ({ contender }: { contender: string }) => CONTENDERS[contender as Contender];

/** A text that begins with a contender's name, as the library writes it, with the label in its place. */
export const withLabel = (text: string): string =>
  text.replace(/^\S+/, (contender) => contenderOf({ contender })?.label ?? contender);
