import { BUILD_ID } from "../../base/cache/cache.ts";
import { isTable } from "../../base/toml/parse.ts";

/** What a file's content tells. Which license it resembles is a fact; whether that is enough is the policy's call. */
export interface Examination {
  /** Absent only for a file that is missing. */
  readonly hash?: number;
  readonly match?: { readonly id: string; readonly score: number };
}

/** Part of each cache key, since another release may know other licenses. */
export const EXAMINER: string = `license-files-1 ${BUILD_ID}`;

export function isExamination(stored: unknown): stored is Examination {
  if (!isTable(stored)) return false;
  const { hash = 0, match } = stored;
  const isMatch = isTable(match) && typeof match.id === "string" && typeof match.score === "number";
  return Number.isInteger(hash) && (match === undefined || isMatch);
}
