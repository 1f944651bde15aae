import type { MessagePort } from "node:worker_threads";

/** A smaller buffer may share its memory with others, in Node's pool. */
const SMALLEST_FREED = 32 * 1024;

let closedPort: MessagePort | undefined;

/**
 * Gives a buffer's memory back at once. The buffer and every view of that memory are empty afterwards. V8 would let
 * tens of megabytes of used buffers pile up, and then collect the whole heap because of them.
 */
export function free({ buffer }: Uint8Array): void {
  if (!(buffer instanceof ArrayBuffer) || buffer.byteLength < Math.max(SMALLEST_FREED, Buffer.poolSize + 1)) return;
  if (!closedPort) {
    closedPort = new MessageChannel().port1;
    closedPort.close();
  }
  // Node.js 20 lacks `ArrayBuffer.prototype.transfer`. What is moved to a closed port is dropped.
  closedPort.postMessage(undefined, [buffer]);
}
