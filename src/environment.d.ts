/** The package's version, filled in by the build. */
declare const __VERSION__: string;

declare module '*?assemblyscript' {
  /** The compiled WebAssembly module, in base 64. */
  const base64: string;
  export default base64;
}
