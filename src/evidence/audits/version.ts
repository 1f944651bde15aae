import { compareText } from "../../base/ordering.ts";
import type { Package } from "../../project/cargo/package.ts";
import { compareVersions, tryParseVersion } from "../../project/cargo/version.ts";

/** A package from git has `@git:COMMIT` after its semantic version. Equal versions have equal text. */
export type VetVersion = string;

const GIT_MARK = "@git:";
/** Nearly all of a store's thousands of versions have this form, which needs no full parse. */
const PLAIN = /^(0|[1-9]\d{0,4})\.(0|[1-9]\d{0,4})\.(0|[1-9]\d{0,4})$/;
const WITH_COMMIT = /^(\S+?)\s*@\s*git:([0-9a-fA-F]{40})$/;

export const VERSION_FORMS = "a version such as 1.2.3, or 1.2.3@git: and a full commit hash";

export function tryParseVetVersion(text: string): VetVersion | undefined {
  if (PLAIN.test(text)) return text;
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

export function releaseOf(version: VetVersion): string {
  const mark = version.indexOf(GIT_MARK);
  return mark < 0 ? version : version.slice(0, mark);
}

/** An absent version comes first, since every chain of audits starts there. */
export function compareVetVersions(left: VetVersion | undefined, right: VetVersion | undefined): number {
  if (left === right) return 0;
  if (left === undefined || right === undefined) return left === undefined ? -1 : 1;
  const a = PLAIN.exec(left);
  const b = PLAIN.exec(right);
  if (a && b) return Number(a[1]) - Number(b[1]) || Number(a[2]) - Number(b[2]) || Number(a[3]) - Number(b[3]);
  return compareVersions(releaseOf(left), releaseOf(right)) || compareText(left, right);
}
