import { Failure } from "../../base/failure.ts";
import type { LockedPackage, Lockfile } from "../../project/cargo/lockfile.ts";
import type { Package } from "../../project/cargo/package.ts";
import { areCompatible } from "../../project/cargo/version.ts";
import type { Project } from "../../project/graph/project.ts";
import type { CrateStore } from "../../project/registry/crate-store.ts";
import type { BaseProject } from "./base.ts";
import { librariesRunAtBuildTime } from "./build-time-reach.ts";
import type { CodeReading, VersionCode } from "./code-facts.ts";
import { compareLockfiles, dependenciesOf, type LockChange } from "./compare-lockfiles.ts";
import { CRATE_CODE, LIBRARY_CODE } from "./crate-code.ts";
import { hasGraveGain } from "./gains.ts";
import { type History, readHistories, YOUTH } from "./history.ts";
import { readEarlier } from "./read-earlier.ts";

export interface EarlierVersion {
  readonly package: Package;
  readonly code: VersionCode | Failure;
}

/** An arrival is a version from a registry or from git that the base did not have. */
export interface Arrival extends LockChange {
  readonly after: LockedPackage;
  readonly package: Package;
  readonly code: VersionCode;
  /** This is the library of a young crate, whenever it runs. */
  readonly runTime: CodeReading | undefined;
  /** A crate from git has none. */
  readonly history: History | undefined;
  /** This is the version that it takes the place of, unless that was a path package. */
  readonly earlier: EarlierVersion | undefined;
  /**
   * This is the compatible version that it is measured against. If the base has none, a young release is measured
   * against the last that has stood for a while: whoever adds a crate on the day of a bad release gets that too.
   */
  readonly forerunner: EarlierVersion | undefined;
  /** The base had these under the same name, from any source. */
  readonly namesakes: readonly LockedPackage[];
  /** The version that it takes the place of had no dependency of these names. */
  readonly newDependencies: readonly LockedPackage[];
}

export interface Comparison {
  readonly base: BaseProject;
  readonly before: Lockfile | undefined;
  readonly after: Lockfile;
  readonly changes: readonly LockChange[];
  readonly arrivals: readonly Arrival[];
  /** It covers the arrivals and their new dependencies. */
  readonly histories: ReadonlyMap<LockedPackage, History>;
}

/**
 * Compares whole lockfiles, since a developer may build any feature on any platform. Only changed crates are opened.
 * With `onlyName`, one crate is examined in full.
 */
export async function examineChanges(project: Project, base: BaseProject, onlyName?: string): Promise<Comparison> {
  const { store, lockfile: after } = project;
  if (!after) throw new Failure("there is no Cargo.lock to compare", { remedy: "run `cargo generate-lockfile`" });
  const before = base.lockfile instanceof Failure ? undefined : base.lockfile;
  const changes = compareLockfiles(before, after).filter(({ name }) => name === (onlyName ?? name));
  const arriving = changes.flatMap((change) => {
    const [own] = packageOf(change.after);
    if (!change.after || !own) return [];
    const namesakes = before?.packages.filter(({ name }) => name === change.name) ?? [];
    return { ...change, after: change.after, package: own, namesakes, newDependencies: newDependenciesOf(change) };
  });
  const dated = arriving.flatMap((each) => [each.after, ...each.newDependencies]);
  const [histories, codes] = await Promise.all([readHistories(store, dated), readArrivals(project, arriving)]);
  const drafts = arriving.flatMap((each, index) => {
    const [code, history, [earlier]] = [codes[index], histories.get(each.after), packageOf(each.before)];
    if (!code) return [];
    const isCompatible = earlier && areCompatible(earlier.version, each.after.version);
    const forerunner = isCompatible ? earlier : settledForerunner(each.package, code, history, project.environment.now);
    return { ...each, code, history, earlier, forerunner };
  });

  const needsLibrary = new Map<Package, boolean>();
  for (const { code, earlier, forerunner } of drafts) {
    // A large library takes seconds to read, and one that reaches for nothing has gained nothing.
    const { library } = code;
    const matters =
      library !== undefined && (onlyName !== undefined || library.signals.length + library.unread.length > 0);
    for (const each of [earlier, forerunner]) if (each) needsLibrary.set(each, matters);
  }
  const earlierCodes = await readEarlier(project, base, [...needsLibrary.keys()], (from, wanted) =>
    readVersion(from, wanted, needsLibrary.get(wanted) ?? false),
  );
  const versionOf = (wanted: Package | undefined): EarlierVersion | undefined => {
    const code = wanted && earlierCodes.get(wanted);
    return wanted && code && { package: wanted, code };
  };
  const young = drafts.filter(({ history }) => history?.isYoungAt(project.environment.now.getTime()));
  const runTimes = await readLibraries(store, young);
  const arrivals = drafts.map((each) => {
    const forerunner = versionOf(each.forerunner);
    // What the index's forerunner had too is still new to this project.
    const explainsNothing = each.forerunner !== each.earlier && !hasGraveGain(codeOf(forerunner), each.code);
    const versions = { earlier: versionOf(each.earlier), forerunner: explainsNothing ? undefined : forerunner };
    return { ...each, ...versions, runTime: runTimes.get(each.package) };
  });
  return { base, before, after, changes, arrivals, histories };
}

/** A path package gives none, since the lockfile does not say where it lies. */
export function packageOf(locked: LockedPackage | undefined): Package[] {
  if (!locked?.source) return [];
  return [{ name: locked.name, version: locked.version, source: locked.source, checksum: locked.checksum }];
}

/** Gives the code of an earlier version, if it could be read. */
export function codeOf(version: EarlierVersion | undefined): VersionCode | undefined {
  return version?.code instanceof Failure ? undefined : version?.code;
}

function newDependenciesOf({ before, after }: LockChange): LockedPackage[] {
  const known = new Set(before?.dependencies.map(({ name }) => name));
  return after ? dependenciesOf(after).filter(({ name }) => !known.has(name)) : [];
}

async function readArrivals(
  project: Project,
  arriving: readonly Pick<Arrival, "after" | "package">[],
): Promise<VersionCode[]> {
  if (arriving.length === 0) return [];
  const packages = arriving.map((each) => each.package);
  const codes = await project.store.read(packages, CRATE_CODE);
  const macros = new Set(arriving.filter((_, index) => codes[index]?.isProcMacro).map(({ after }) => after.place));
  const reached = librariesRunAtBuildTime(await project.withAllFeatures(), macros);
  const called = arriving.filter(({ after: { place } }) => reached.has(place) && !macros.has(place));
  const libraryOf = await readLibraries(project.store, called);
  return codes.map((code, index) => ({ ...code, library: packages[index] && libraryOf.get(packages[index]) }));
}

async function readLibraries(
  store: CrateStore,
  arrivals: readonly Pick<Arrival, "package">[],
): Promise<Map<Package, CodeReading | undefined>> {
  const packages = arrivals.map((each) => each.package);
  const libraries = await store.read(packages, LIBRARY_CODE);
  return new Map(packages.map((each, index) => [each, libraries[index]]));
}

async function readVersion(store: CrateStore, wanted: Package, withLibrary: boolean): Promise<VersionCode> {
  const [code] = await store.read([wanted], CRATE_CODE);
  if (!code) throw new RangeError("the store gave no answer");
  const [library] = withLibrary ? await store.read([wanted], LIBRARY_CODE) : [];
  return { ...code, library };
}

/** Another archive is opened only if this one has something that it could have gained. */
function settledForerunner(
  own: Package,
  code: VersionCode,
  history: History | undefined,
  now: Date,
): Package | undefined {
  if (!hasGraveGain(undefined, code)) return undefined;
  const isYoung = now.getTime() - (history?.timeOf(own.version) ?? -Infinity) < YOUTH;
  const release = isYoung ? history?.settledBelow(own.version, now.getTime()) : undefined;
  return release && { ...own, version: release.version, checksum: release.checksum };
}
