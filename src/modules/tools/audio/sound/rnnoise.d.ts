declare module '@echogarden/rnnoise-wasm' {
  /** The C API. Every argument is an address in the module's memory, or a size. */
  interface Rnnoise {
    readonly HEAPF32: Float32Array;
    _malloc(bytes: number): number;
    _rnnoise_create(model: number): number;
    _rnnoise_process_frame(state: number, output: number, input: number): number;
  }
  export default function createRnnoise(): Promise<Rnnoise>;
}
