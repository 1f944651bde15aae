import { existsSync, realpathSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import picomatch from "picomatch";
import { ancestors } from "../files/paths.ts";

export interface ConditionFacts {
  readonly home: string;
  /** This file has the condition. It is undefined for the environment. */
  readonly file: string | undefined;
  readonly gitDirectory: string;
  readonly remoteUrls: readonly string[];
}

/** Decides the condition of an `includeIf`. `onbranch:` never holds: a repository that is fetched into is on none. */
export function conditionHolds(condition: string, facts: ConditionFacts): boolean {
  const [, kind, pattern] = /^(gitdir|gitdir\/i|hasconfig:remote\.\*\.url):(.+)$/s.exec(condition) ?? [];
  if (pattern === undefined) return false;
  // Git's patterns have no braces, groups or negation.
  const matches = (glob: string, text: string): boolean =>
    picomatch.isMatch(text, glob.replace(/[(){}|+]/g, "\\$&"), {
      dot: true,
      nonegate: true,
      posix: true,
      windows: false,
      nocase: kind === "gitdir/i",
    });
  if (kind?.startsWith("hasconfig")) return facts.remoteUrls.some((url) => matches(pattern, url));
  const places = [facts.gitDirectory, withoutLinks(facts.gitDirectory)];
  return places.some((place) => matches(directoryGlob(pattern, facts), withSlashes(place)));
}

function directoryGlob(pattern: string, { home, file }: ConditionFacts): string {
  const literal = (path: string): string =>
    withSlashes(path)
      .replace(/[*?[\]]/g, "\\$&")
      .replace(/\/$/, "");
  const placed = pattern
    .replace(/^~(?=\/)/, () => literal(home))
    .replace(/^\.(?=\/)/, () => (file === undefined ? "." : literal(dirname(withoutLinks(file)))));
  return `${/^(?:[a-z]:)?\//i.test(placed) ? "" : "**/"}${placed}${placed.endsWith("/") ? "**" : ""}`;
}

/** The path need not exist. */
function withoutLinks(path: string): string {
  const present = ancestors(path).find((candidate) => existsSync(candidate));
  return present === undefined ? path : join(realpathSync.native(present), relative(present, path));
}

function withSlashes(path: string): string {
  return path.replaceAll(sep, "/");
}
