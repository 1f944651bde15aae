import { decodeText } from "../files/decode.ts";
import { detectLicense } from "../spdx/detection/detect.ts";
import { licenseHashes } from "./hash.ts";

/** The hash of a license file, and the license that it resembles. */
export function identify(content: Buffer): { hash?: number; match?: { id: string; score: number } } {
  const detection = detectLicense(decodeText(content).replaceAll("\r\n", "\n").replace(/\n?$/, "\n"));
  return { hash: licenseHashes(content)[0], match: detection && { id: detection.id, score: detection.score } };
}
