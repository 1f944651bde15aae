import { decodeText } from "../../base/files/decode.ts";
import { detectLicense } from "../spdx/detection/detect.ts";
import type { Examination } from "./examination.ts";
import { licenseHashes } from "./hash.ts";

export function examine(content: Buffer): Examination {
  const text = decodeText(content).replaceAll("\r\n", "\n");
  const detection = detectLicense(text.endsWith("\n") ? text : `${text}\n`);
  return { hash: licenseHashes(content)[0], match: detection && { id: detection.id, score: detection.score } };
}
