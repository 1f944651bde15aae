import { groupBy } from "../../base/group-by.ts";
import { type Diagnostic, needsAttention } from "../../policy/diagnostics/diagnostic.ts";
import type { Package } from "../../project/cargo/package.ts";
import { areCompatible, compareVersions } from "../../project/cargo/version.ts";
import type { ResolvedPackage } from "../../project/graph/resolution.ts";
import type { Report } from "../../report/report.ts";
import { type Eviction, freeOf, type VersionTest } from "./eviction.ts";
import type { Planner } from "./planner.ts";
import type { Aim } from "./search.ts";
import { keyOf, type LockfileSnapshot, titleOf } from "./snapshot.ts";

/** A goal is a finding, or a duplicate, that another lockfile might not have. */
export interface Goal extends Aim {
  readonly eviction: Eviction;
  /** A duplicate that the policy tolerates has no finding. */
  readonly finding: Diagnostic | undefined;
  /** This is the advisory's id, or else the code. */
  readonly label: string;
  /** If two versions have the same error and neither can be rid of it, one of them may still go. */
  readonly lesser?: Aim;
}

/** The most pressing code comes first. */
const CODES = ["vulnerability", "unsound", "banned", "yanked", "notice", "patched", "too-recent", "unmaintained"];

export function isSettleable(finding: Diagnostic): boolean {
  const { code = "", subjects = [] } = finding;
  return needsAttention(finding) && CODES.includes(code) && subjects[0]?.crate.source.kind === "registry";
}

export function labelOf({ advisory, code = "", identity }: Diagnostic): string {
  return advisory?.id ?? (code === "patched" ? identity?.details[0] : undefined) ?? code;
}

/** Lists the goals for the findings that `isAsked` names, errors first. */
export function findingGoals(
  planner: Planner,
  current: LockfileSnapshot,
  report: Report,
  isAsked: (finding: Diagnostic) => boolean,
): Goal[] {
  const unchecked = uncheckedIn(current, report);
  const rank = ({ severity, code = "" }: Diagnostic): number =>
    CODES.indexOf(code) + (severity === "error" ? 0 : CODES.length);
  const findings = report.diagnostics.filter((finding) => isSettleable(finding) && isAsked(finding));
  return findings
    .sort((a, b) => rank(a) - rank(b))
    .flatMap((finding) => {
      const target = finding.subjects?.[0] && current.find(finding.subjects[0].crate);
      if (!target) return [];
      // An older version is no better maintained, and an ignored advisory is no reason to go back.
      const goesBack = finding.code === "unmaintained" || finding.code === "patched" ? "none" : "any";
      const eviction = { target, isWanted: freeOf(planner, finding, target), goesBack, unchecked } as const;
      // To trade one warning for another would never end.
      const isUnwelcome = (other: Diagnostic): boolean => finding.severity !== "error" && isSettleable(other);
      const label = labelOf(finding);
      const isSame = (other: Diagnostic): boolean =>
        isSettleable(other) && labelOf(other) === label && other.subjects?.[0]?.crate.name === target.name;
      const count = ({ diagnostics }: Report): number => diagnostics.filter(isSame).length;
      const faultOf: Aim["faultOf"] = async (snapshot) =>
        count(await planner.check(snapshot)) < count(report)
          ? undefined
          : { text: `another version of ${target.name} would have the same finding` };
      const goal = { ...aimOf(eviction, current), eviction, finding, label, isUnwelcome, faultOf };
      if (finding.severity !== "error" || count(report) < 2) return goal;
      const others = current.versionsOf(target).filter((other) => other !== target);
      const isWanted: VersionTest = (version) =>
        others.some((other) => other.version === version) || eviction.isWanted(version);
      return { ...goal, lesser: { ...goal, ...aimOf({ ...eviction, isWanted }, current) } };
    });
}

/** Lists a goal for each version of a crate that the graph has more than once, the oldest first. */
export function duplicateGoals(current: LockfileSnapshot, report: Report): Goal[] {
  const unchecked = uncheckedIn(current, report);
  const published = report.project.graph.crates.filter(({ source }) => source.kind === "registry");
  const groups = [...groupBy(published, ({ name, source }) => `${name} ${source.id}`).values()];
  return groups
    .filter(({ length }) => length > 1)
    .flatMap((crates) => {
      const versions = crates.flatMap((crate) => current.find(crate) ?? []);
      return versions
        .sort((a, b) => compareVersions(a.version, b.version))
        .map((target): Goal => {
          const others = versions.filter((other) => other !== target);
          const isWanted: VersionTest = (version) => others.some((other) => areCompatible(other.version, version));
          const eviction = { target, isWanted, goesBack: "target", unchecked } as const;
          const faultOf: Aim["faultOf"] = async (snapshot) =>
            checkedDuplicates(snapshot, unchecked) < checkedDuplicates(current, unchecked)
              ? undefined
              : { text: `doing without ${titleOf(target)} would bring in as many other duplicates` };
          const aim = { ...aimOf(eviction, current), goesBack: "none", isUnwelcome: isSettleable, faultOf } as const;
          return { ...aim, eviction, finding: undefined, label: "duplicate" };
        });
    });
}

/** Another unwanted version that comes in the target's place must leave too. */
function aimOf(eviction: Eviction, current: LockfileSnapshot): Aim {
  const { target, isWanted, goesBack, unchecked } = eviction;
  return {
    goesBack,
    async remainingIn(snapshot: LockfileSnapshot): Promise<Eviction | undefined> {
      for (const each of snapshot.versionsOf(target)) {
        const isOurs = each.version === target.version || !current.find(each);
        if (isOurs && isChecked(snapshot, each, unchecked) && !(await isWanted(each.version))) {
          return { ...eviction, target: each };
        }
      }
      return undefined;
    },
  };
}

function uncheckedIn(current: LockfileSnapshot, { project }: Report): Set<string> {
  const checked = new Set(project.graph.crates.map(keyOf));
  return new Set(current.packages.map(keyOf).filter((key) => !checked.has(key)));
}

function isChecked(snapshot: LockfileSnapshot, used: ResolvedPackage, unchecked?: ReadonlySet<string>): boolean {
  return snapshot.usesOf(used).some(({ dependent }) => !unchecked?.has(keyOf(dependent)));
}

function checkedDuplicates(snapshot: LockfileSnapshot, unchecked: ReadonlySet<string>): number {
  const checked = snapshot.packages.filter((each) => isChecked(snapshot, each, unchecked));
  return checked.length - new Set(checked.map(({ name }: Package) => name)).size;
}
