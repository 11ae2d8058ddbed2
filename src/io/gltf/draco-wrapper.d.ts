declare module 'draco3dgltf/draco_decoder_gltf_nodejs.js?portable' {
  import type { DecoderModule } from 'draco3dgltf';

  export default function createModule(settings: {
    wasmBinary?: Uint8Array;
    printErr(text: string): void;
  }): Promise<DecoderModule>;
}
