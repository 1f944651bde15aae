import { gunzipSync } from "node:zlib";
import { systemCodeOf } from "../failure.ts";
import { MIB } from "../files/limits.ts";
import { type Incoming, networkError } from "./channel.ts";
import type { NetworkSettings } from "./settings.ts";

/** No more room than this is made on a server's word alone, since hundreds of answers may be under way. */
const BELIEVED_BYTES = 16 * MIB;

/** Returns undefined once the body, packed or not, passes the limit. Throws if it is cut short or only trickles. */
export async function readBody(
  answer: Incoming,
  limit: number,
  settings: NetworkSettings,
): Promise<Buffer | undefined> {
  const body = await collect(answer, limit, settings);
  const isPacked = /^(?:x-)?gzip$/i.test(answer.headers["content-encoding"] ?? "");
  return isPacked && body?.length ? inflate(body, limit) : body;
}

/** Listens to events, since iterating over the streams took a tenth of a run from an empty cache. */
function collect(answer: Incoming, limit: number, settings: NetworkSettings): Promise<Buffer | undefined> {
  const { status, headers, body } = answer;
  const announced = status === 304 ? 0 : Number(headers["content-length"]) || 0;
  let bytes = Buffer.allocUnsafe(0);
  let size = 0;
  let period = { start: Date.now(), size };
  return new Promise((resolve, reject) => {
    body.on("data", (chunk: Buffer) => {
      const needed = size + chunk.length;
      if (Math.max(needed, announced) > limit) {
        resolve(undefined);
        return void body.destroy();
      }
      // Each piece is copied at once, as holding it would hold all that the connection read with it.
      try {
        if (needed > bytes.length) bytes = grown(bytes, size, roomFor(needed, announced, limit));
      } catch {
        // What a listener throws would end the process, which may be that of a program that uses the library.
        return void body.destroy(new Error("there is not enough memory for the answer"));
      }
      size += chunk.copy(bytes, size);
      const elapsed = Date.now() - period.start;
      if (elapsed < settings.timeout) return;
      if (size - period.size < (settings.lowSpeedLimit * elapsed) / 1000) body.destroy(networkError("ETIMEDOUT"));
      period = { start: Date.now(), size };
    });
    let isComplete = false;
    // Node.js may already have a listener that destroys a stream which has ended well.
    body.prependListener("end", () => {
      isComplete = size >= announced && answer.isWhole();
      if (isComplete) resolve(bytes.subarray(0, size));
      else reject(networkError("ECONNRESET"));
    });
    body.on("error", reject).on("close", () => isComplete || reject(networkError("ECONNRESET")));
  });
}

function roomFor(needed: number, announced: number, limit: number): number {
  return needed <= announced ? Math.min(announced, Math.max(4 * needed, BELIEVED_BYTES)) : Math.min(2 * needed, limit);
}

function grown(bytes: Buffer, used: number, length: number): Buffer<ArrayBuffer> {
  const larger = Buffer.allocUnsafe(length);
  bytes.copy(larger, 0, 0, used);
  return larger;
}

function inflate(body: Buffer, limit: number): Buffer | undefined {
  try {
    return gunzipSync(body, { maxOutputLength: limit });
  } catch (error) {
    if (systemCodeOf(error) === "ERR_BUFFER_TOO_LARGE") return undefined;
    throw error;
  }
}
