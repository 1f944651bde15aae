import type { MessagePort } from "node:worker_threads";
import { unlessThrown } from "./failure.ts";

/** A smaller buffer is not worth a message. */
const SMALLEST_FREED = 32 * 1024;

let closedPort: MessagePort | undefined;

/**
 * Gives a buffer's memory back at once. The buffer and every view of that memory are empty afterwards. V8 would let
 * tens of megabytes of used buffers pile up, and then collect the whole heap because of them.
 */
export function free({ buffer }: Uint8Array): void {
  // Small buffers share a pool, which in Node.js 26 is a little larger than it says.
  if (!(buffer instanceof ArrayBuffer) || buffer.byteLength < Math.max(SMALLEST_FREED, 2 * Buffer.poolSize)) return;
  if (!closedPort) {
    closedPort = new MessageChannel().port1;
    closedPort.close();
  }
  // Node.js 20 lacks `ArrayBuffer.prototype.transfer`. What is moved to a closed port is dropped. Node.js refuses to
  // move a pool of any size, as after a program that uses the library has changed `Buffer.poolSize`.
  unlessThrown(() => closedPort?.postMessage(undefined, [buffer]));
}
