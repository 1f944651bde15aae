import { onFailure } from "../../base/failure.ts";
import { getOrInsert } from "../../base/memoize.ts";
import { idsOf } from "../../evidence/advisories/advisory.ts";
import { matchesSpec } from "../../policy/config/package-spec.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import type { Package } from "../../project/cargo/package.ts";
import { areCompatible } from "../../project/cargo/version.ts";
import type { ResolvedPackage } from "../../project/graph/resolution.ts";
import type { Planner } from "./planner.ts";
import { atVersion } from "./snapshot.ts";

/** Tells whether another version of a crate may be free of a fault. Only the checks can tell that it is. */
export type VersionTest = (version: string) => boolean | Promise<boolean>;

/** An eviction asks for a package to leave the lockfile, for a wanted version or for none. */
export interface Eviction {
  readonly target: ResolvedPackage;
  readonly isWanted: VersionTest;
  /** Says which packages may go below the version that they had at the start. */
  readonly goesBack: "any" | "target" | "none";
  /** The package may stay for these dependents, by key, which the checked graph leaves out. */
  readonly unchecked?: ReadonlySet<string> | undefined;
}

/** Rules out the versions that would plainly have the same finding, so that Cargo is not asked for them. */
export function freeOf(planner: Planner, finding: Diagnostic | undefined, subject: Package): VersionTest {
  const test = testFor(planner, finding, subject);
  const known = new Map<string, ReturnType<VersionTest>>();
  return (version) => version !== subject.version && getOrInsert(known, version, () => test(version));
}

function testFor(planner: Planner, finding: Diagnostic | undefined, subject: Package): VersionTest {
  const { releases, policy, base } = planner;
  const id = finding?.advisory?.id ?? (finding?.code === "patched" ? finding.identity?.details[0] : undefined);
  if (id !== undefined) {
    return async (version) => {
      const advisories = await planner.advisoriesOf([atVersion(subject, version)]);
      return !advisories.flat().flatMap(idsOf).includes(id);
    };
  }
  switch (finding?.code) {
    case "banned":
    case "unmatched-wrapper": {
      const bans = policy.bans.deny.filter((ban) => !ban.denyMultipleVersions && matchesSpec(ban.spec, subject));
      return (version) => !bans.every(({ spec }) => matchesSpec(spec, atVersion(subject, version)));
    }
    case "not-allowed":
      return (version) => policy.bans.allow.some(({ spec }) => matchesSpec(spec, atVersion(subject, version)));
    case "duplicate": {
      const others = (finding.subjects ?? []).map(({ crate }) => crate.version).filter((v) => v !== subject.version);
      return (version) =>
        others.some((other) => areCompatible(other, version)) ||
        base.find(atVersion(subject, version)) !== undefined ||
        policy.bans.skip.some(({ spec }) => matchesSpec(spec, atVersion(subject, version)));
    }
    case "rejected": {
      const licenseAt = (version: string): Promise<string | undefined> =>
        releases.licenseOf(atVersion(subject, version)).catch(onFailure(() => undefined));
      const hasOwnRules = [...policy.licenses.exceptions, ...policy.licenses.clarify].some(
        ({ spec }) => spec.name === subject.name,
      );
      return async (version) => {
        const refused = hasOwnRules ? undefined : await licenseAt(subject.version);
        return (
          refused === undefined || refused !== (await licenseAt(version)) || !!base.find(atVersion(subject, version))
        );
      };
    }
    default:
      return () => true;
  }
}
