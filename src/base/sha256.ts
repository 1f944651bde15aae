import { createHash } from "node:crypto";

/** The result is in hex, as lockfiles and policies write it. */
export function sha256Of(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}
