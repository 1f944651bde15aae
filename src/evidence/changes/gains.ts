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
  /** There are more of them than before, so they are not only rebuilt or renamed. */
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
  return { fresh: fresh ?? [], areMore: (current?.length ?? 0) > (old?.length ?? 0) };
}

/** A compatible release may gain neither access at build time nor a native executable. */
export function hasGraveGain(before: VersionCode | undefined, after: VersionCode): boolean {
  return gainedAtBuildTime(before, after).some(isStrong) || compareExecutables(before, after, "programs").areMore;
}
