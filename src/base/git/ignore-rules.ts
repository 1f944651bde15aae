import { join, relative } from "node:path";
import ignore, { type Ignore } from "ignore";
import { readTextFileIfPresent } from "../files/read.ts";

/** These are the patterns of one directory's ignore files. */
export interface IgnoreRules {
  readonly directory: string;
  readonly matcher: Ignore;
}

/** The user's global file is left out, so that every machine sees the same files. */
export const GIT_IGNORE_FILES: readonly string[] = [".git/info/exclude", ".gitignore"];

/** A later file overrides an earlier one. The list is empty if the directory has none of them. */
export function ignoreRulesIn(directory: string, names: readonly string[]): IgnoreRules[] {
  const texts = names.flatMap((name) => readTextFileIfPresent(join(directory, name))?.text ?? []);
  return texts.length > 0 ? [{ directory, matcher: ignore({ ignorecase: false }).add(texts.join("\n")) }] : [];
}

/** The nearest ignore file with a pattern for the path decides. */
export function isIgnored(nearestFirst: readonly IgnoreRules[], path: string, isDirectory: boolean): boolean {
  for (const { directory, matcher } of nearestFirst) {
    const { ignored, unignored } = matcher.test(
      relative(directory, path).replaceAll("\\", "/") + (isDirectory ? "/" : ""),
    );
    if (ignored || unignored) return ignored;
  }
  return false;
}
