import { Failure } from "../../base/failure.ts";
import { changesBetween, type Snapshot } from "../../evidence/audits/review/changes.ts";
import type { BaseProject } from "../../evidence/changes/base.ts";
import type { VersionCode } from "../../evidence/changes/code-facts.ts";
import { type EarlierVersion, examineChanges } from "../../evidence/changes/examine.ts";
import { readEarlier } from "../../evidence/changes/read-earlier.ts";
import { didYouMean } from "../../policy/diagnostics/nearest.ts";
import type { Package } from "../../project/cargo/package.ts";
import type { Project } from "../../project/graph/project.ts";
import type { CrateStore } from "../../project/registry/crate-store.ts";
import type { BuildTimeDiff, VersionDiff } from "../../report/diff/build-time-code.ts";

export class AbsentCrate extends Failure {}

export async function compareBuildTimeCode(project: Project, base: BaseProject, name: string): Promise<BuildTimeDiff> {
  const { before, after, arrivals } = await examineChanges(project, base, name);
  const names = [...after.packages, ...(before?.packages ?? [])].map((each) => each.name);
  if (!names.includes(name)) {
    throw new AbsentCrate(`neither lockfile has a crate named '${name}'`, {
      remedy: didYouMean(name, names) ?? `\`deny diff ${base.name}\` lists the crates that have changed`,
    });
  }
  const versions: VersionDiff[] = [];
  for (const { earlier, package: own, code } of arrivals) {
    const old = earlier ? await earlierSnapshot(project, base, earlier) : new Map();
    const current = await snapshotOf(project.store, own, code);
    versions.push({
      before: earlier?.package.version ?? null,
      after: own.version,
      runsAtBuildTime: current.size > 0,
      changes: changesBetween(old, current),
    });
  }
  return { name, base: base.name, versions };
}

async function earlierSnapshot(
  project: Project,
  base: BaseProject,
  { package: own, code }: EarlierVersion,
): Promise<Snapshot> {
  if (code instanceof Failure) throw code;
  const [snapshot = new Map()] = (
    await readEarlier(project, base, [own], (store) => snapshotOf(store, own, code))
  ).values();
  if (snapshot instanceof Failure) throw snapshot;
  return snapshot;
}

async function snapshotOf(store: CrateStore, own: Package, { buildTime, library }: VersionCode): Promise<Snapshot> {
  const paths = [...buildTime.files, ...(library?.files ?? [])];
  const [snapshot] = await store.read([own], {
    read: (files) => new Map(paths.map((path) => [path, files.read(path) ?? Buffer.of()])),
  });
  return snapshot ?? new Map();
}
