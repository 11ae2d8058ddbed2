// V8 collects its whole heap after every 8 MB or so of new buffers, which in a batch is every other mesh.

const LEAST_BYTES = 2 ** 16;

/** What is sent to it is dropped. */
let closedPort: MessagePort | undefined;

/** Frees a large array's memory at once. Nothing may use it afterwards. A view of part of a buffer is left alone. */
export function discard({ buffer, byteLength }: Uint8Array): void {
  if (byteLength < LEAST_BYTES || !(buffer instanceof ArrayBuffer) || byteLength !== buffer.byteLength)
    return;
  if (!closedPort) (closedPort = new MessageChannel().port1).close();
  closedPort.postMessage(null, [buffer]);
}
