import type { CrateFiles } from "../../registry/crate-store.ts";
import type { Candidate } from "./candidates.ts";
import { textOf } from "./decode.ts";
import { isLicenseName, isReadmeName } from "./file-names.ts";
import { partsOf } from "./parts.ts";
import { licensesLike, recognise } from "./recognise.ts";

/** A file this close to one license has no room for another. */
const PLAIN_SCORE = 0.98;
/** The search for parts is slow, and a license has at least a grant or a disclaimer. */
const LEGAL_WORDS = /warrant|permission|redistribut/i;

export function readCandidates(files: CrateFiles, paths: readonly string[], threshold: number): Candidate[] {
  const candidates: Candidate[] = [];
  for (const path of paths) {
    const content = files.read(path);
    const text = content ? textOf(content) : "";
    const isReadme = isReadmeName(path) && !isLicenseName(path);
    if (!(isReadme ? LEGAL_WORDS : /\S/).test(text) || candidates.some((known) => known.text === text)) continue;
    const whole = isReadme ? undefined : recognise(text, threshold);
    const parts = whole && whole.score >= PLAIN_SCORE ? [] : partsOf(text, threshold);
    if (isReadme && parts.length === 0) continue;
    const isText = whole !== undefined && !whole.isHeader;
    candidates.push({
      path,
      text,
      id: isText ? whole.id : undefined,
      headerOf: whole?.isHeader ? whole.id : undefined,
      alike: isText ? licensesLike(text, threshold) : [],
      parts,
    });
  }
  return candidates;
}
