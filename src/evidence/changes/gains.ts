import { posix } from "node:path";
import { type Executable, gainedSignals, isStrong, type Signal, type VersionCode } from "./code-facts.ts";

/**
 * Lists what a version's build-time code reaches for and the earlier one's did not. A library is large and mostly not
 * called, so there only a new kind of reach counts: an HTTP client may use one more socket type.
 */
export function gainedAtBuildTime(before: VersionCode | undefined, after: VersionCode): Signal[] {
  const kinds = new Set(before?.library?.signals.map(({ kind }) => kind));
  const inLibrary = after.library?.signals.filter(({ kind }) => !kinds.has(kind)) ?? [];
  return [...gainedSignals(before?.buildTime, after.buildTime), ...inLibrary];
}

export interface ExecutableChanges {
  /** These have content that the earlier version did not have. */
  readonly fresh: readonly Executable[];
  /** They are not only rebuilt or renamed: there are more than before, or one has new content under a new name. */
  readonly areMore: boolean;
}

/** Compares either the programs and shared libraries, or the static libraries, which cannot be started. */
export function compareExecutables(
  before: VersionCode | undefined,
  after: VersionCode,
  kind: "programs" | "archives",
): ExecutableChanges {
  const [old, current] = [before, after].map((code) => {
    const digests = new Map(code?.executables.length ? code.files.map(({ path, digest }) => [path, digest]) : []);
    const chosen = code?.executables.filter(({ format }) => (format === "archive") === (kind === "archives")) ?? [];
    return chosen.map((file) => ({ file, digest: digests.get(file.path) }));
  });
  const known = new Set(old?.flatMap(({ digest }) => digest ?? []));
  const fresh = current?.filter(({ digest }) => digest === undefined || !known.has(digest)).map(({ file }) => file);
  const names = new Set(old?.map(({ file }) => lastingName(file)));
  const hasNewName = fresh?.some((file) => !names.has(lastingName(file))) ?? false;
  return { fresh: fresh ?? [], areMore: hasNewName || (current?.length ?? 0) > (old?.length ?? 0) };
}

/** A file keeps this when it moves to another folder, or has a version in its name. */
function lastingName({ path }: Executable): string {
  return posix.basename(path).replace(/[\d.]+/g, "");
}

/** A compatible release may gain neither access at build time nor a native executable. */
export function hasGraveGain(before: VersionCode | undefined, after: VersionCode): boolean {
  return gainedAtBuildTime(before, after).some(isStrong) || compareExecutables(before, after, "programs").areMore;
}
