import { gunzipSync } from "node:zlib";
import { systemCodeOf } from "../failure.ts";
import { type Incoming, networkError } from "./channel.ts";
import type { NetworkSettings } from "./settings.ts";

/** Undefined once the body, or what it unpacks to, passes the limit. Throws if it is cut short or only trickles. */
export async function readBody(
  answer: Incoming,
  limit: number,
  settings: NetworkSettings,
): Promise<Buffer | undefined> {
  const announced = answer.status === 304 ? 0 : Number(answer.headers["content-length"]);
  const chunks: Buffer[] = [];
  let size = 0;
  let period = { start: Date.now(), size };
  for await (const chunk of answer.body) {
    size += chunk.length;
    if (size > limit || announced > limit) return undefined;
    chunks.push(chunk);
    const elapsed = Date.now() - period.start;
    if (elapsed < settings.timeout) continue;
    if (size - period.size < (settings.lowSpeedLimit * elapsed) / 1000) throw networkError("ETIMEDOUT");
    period = { start: Date.now(), size };
  }
  if (size < announced) throw networkError("ECONNRESET");
  const body = Buffer.concat(chunks, size);
  return /^(?:x-)?gzip$/i.test(answer.headers["content-encoding"] ?? "") && size > 0 ? inflate(body, limit) : body;
}

function inflate(body: Buffer, limit: number): Buffer | undefined {
  try {
    return gunzipSync(body, { maxOutputLength: limit });
  } catch (error) {
    if (systemCodeOf(error) === "ERR_BUFFER_TOO_LARGE") return undefined;
    throw error;
  }
}
