import type { Package } from "../cargo/package.ts";
import { compareVersions, tryParseVersion } from "../cargo/version.ts";
import { compareText } from "../ordering.ts";
import { compareOptional } from "./order.ts";

/** A semantic version, followed by `@git:COMMIT` for a package from git. Equal versions have equal text. */
export type VetVersion = string;

const GIT_MARK = "@git:";
const WITH_COMMIT = /^(\S+?)\s*@\s*git:([0-9a-fA-F]{40})$/;

export const VERSION_FORMS = "a version such as 1.2.3, or 1.2.3@git: and a full commit hash";

export function tryParseVetVersion(text: string): VetVersion | undefined {
  if (!text.includes("@")) return tryParseVersion(text) && text;
  const [, release, commit] = WITH_COMMIT.exec(text) ?? [];
  return release !== undefined && tryParseVersion(release) ? `${release}${GIT_MARK}${commit}` : undefined;
}

export function vetVersionOf({ version, source }: Package): VetVersion {
  return source.kind === "git" && source.commit ? `${version}${GIT_MARK}${source.commit}` : version;
}

export function isGitVersion(version: VetVersion | undefined): boolean {
  return version?.includes(GIT_MARK) ?? false;
}

/** The version without its commit. */
export function releaseOf(version: VetVersion): string {
  const mark = version.indexOf(GIT_MARK);
  return mark < 0 ? version : version.slice(0, mark);
}

/** No version at all, where every chain of audits starts, comes first. */
export function compareVetVersions(left: VetVersion | undefined, right: VetVersion | undefined): number {
  if (left === right) return 0;
  return compareOptional(left, right, (a, b) => compareVersions(releaseOf(a), releaseOf(b)) || compareText(a, b));
}
