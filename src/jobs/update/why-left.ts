import { placeBelow } from "../../base/place.ts";
import type { Dependency } from "../../project/cargo/package.ts";
import { compareVersions, parseVersion } from "../../project/cargo/version.ts";
import type { ResolvedPackage } from "../../project/graph/resolution.ts";
import type { ManifestChange, Reason } from "../../report/update/account.ts";
import { Exits } from "./exits.ts";
import type { Goal } from "./goals.ts";
import type { Planner } from "./planner.ts";
import { changeAt, distinct } from "./reasons.ts";
import { admits, atVersion, isLocal, type LockfileSnapshot, titleOf } from "./snapshot.ts";

const MOST_OBSTACLES = 3;

/** Explains a goal that was not reached, from what the search met and from the requirements that hold the crate. */
export async function whyLeft(
  planner: Planner,
  current: LockfileSnapshot,
  goal: Goal,
  met: readonly Reason[],
): Promise<Reason[]> {
  const { target, isWanted, goesBack } = goal.eviction;
  const exits = new Exits(planner, current, goal.eviction);
  const offered = planner.releases.offered(target);
  const wanted: string[] = [];
  for (const { version } of offered ?? []) {
    const isInReach = goesBack !== "none" || compareVersions(version, target.version) > 0;
    if (isInReach && (await isWanted(version))) wanted.push(version);
  }
  const reasons = distinct(met).slice(0, MOST_OBSTACLES);
  if (!offered) reasons.push(unlisted(planner, target));
  else if (wanted.length === 0) reasons.push({ text: `no release of ${target.name} settles it` });
  const holders = exits
    .usesOf(target)
    .filter(({ declarations }) => wanted.length > 0 && !wanted.some((version) => admits(declarations, version)));
  for (const { dependent, declarations } of holders.slice(0, MOST_OBSTACLES)) {
    const requirement = declarations[0]?.requirement;
    reasons.push({
      text: `${isLocal(dependent) ? dependent.name : titleOf(dependent)} requires ${target.name} ${requirement}`,
    });
  }
  const changes = await manifestChanges(planner, exits);
  const all = distinct([...reasons, ...changes]);
  return all.length > 0 ? all : [{ text: "no versions that the requirements admit settle it together" }];
}

function unlisted({ releases }: Planner, target: ResolvedPackage): Reason {
  return releases.isVendored(target)
    ? {
        text: `Cargo can choose only among the vendored versions of ${target.name}`,
        advice: "run this without the source replacement, and then `cargo vendor`",
      }
    : { text: `the index entry of ${target.name} is not at hand`, advice: "run this with network access" };
}

/** Changes are given only if together they would open every way that the manifests bar. */
async function manifestChanges(planner: Planner, exits: Exits): Promise<Reason[]> {
  const reasons: Reason[] = [];
  for (const { to, declarations } of await exits.blockedUses()) {
    const version = await nearestUsable(planner, exits, to);
    if (version === undefined) return [];
    for (const declaration of declarations.filter((each) => !admits([each], version))) {
      const text = `${titleOf(atVersion(to, version))} needs a change to a manifest`;
      reasons.push({ text, change: requirementChange(declaration, version) });
    }
  }
  return reasons;
}

async function nearestUsable(
  { releases }: Planner,
  exits: Exits,
  locked: ResolvedPackage,
): Promise<string | undefined> {
  const isStable = (version: string): boolean => parseVersion(version).prerelease.length === 0;
  for (const { version } of releases.offered(locked) ?? []) {
    const isUpgrade = compareVersions(version, locked.version) > 0 && (isStable(version) || !isStable(locked.version));
    if (isUpgrade && (await exits.isUsable(locked, version))) return version;
  }
  return undefined;
}

function requirementChange({ origin, requirement = "" }: Dependency, version: string): ManifestChange | undefined {
  const place = origin?.inheritedFrom ?? origin?.place;
  const value = `${/^\s*([=~^]?)[^,]*$/.exec(requirement)?.[1] ?? ""}${version.replace(/\+.*/, "")}`;
  return place && (changeAt(placeBelow(place, "version"), value) ?? changeAt(place, value));
}
