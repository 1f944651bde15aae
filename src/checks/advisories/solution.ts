import { isAffected } from "../../evidence/advisories/deny-matching.ts";
import { parseVersion } from "../../project/cargo/version.ts";
import type { Release } from "../../project/registry/crate-store.ts";
import type { Match } from "./matches.ts";
import { describeBlocker, planUpgrade, type UpdateEdit, unblocking, updateCommand } from "./upgrade.ts";

/** What can be done about a match. */
export interface Solution {
  /** The last one begins with `Solution: `, as cargo-deny's readers expect. */
  readonly notes: readonly string[];
  readonly remedy: string;
  readonly update: UpdateEdit | undefined;
  /** The advisory has patched versions, and no dependent's requirement shuts all safe ones out. */
  readonly isPatchable: boolean;
}

export function needsReleases({ advisory, isCopy }: Match): boolean {
  return !isCopy && advisory.versions.patched.length + advisory.versions.unaffected.length > 0;
}

export function solutionFor({ advisory, crate, isCopy }: Match, releases: readonly Release[] | undefined): Solution {
  const { versions } = advisory;
  const { blockers, update } = planUpgrade(
    crate,
    releases,
    ({ version }) => !isAffected(parseVersion(version), versions),
  );
  const orIgnore = `or add "${advisory.id}" to advisories.ignore with a reason`;
  if (versions.patched.length === 0) {
    // Only the index can tell that an unaffected version is within reach, as it is around one malicious release.
    const way = releases && update;
    const step = way ? `run ${updateCommand(way)} for an unaffected one` : `replace ${crate.name}, ${orIgnore}`;
    const notes = ["Solution: No fixed version has been released"];
    return { notes, remedy: `no version is fixed: ${step}`, update: way, isPatchable: false };
  }
  const fixed = versions.patched.join(" or ");
  const notes = [...blockers.map(describeBlocker), `Solution: Upgrade to ${versions.patched.join(" OR ")}`];
  if (isCopy)
    return { notes, remedy: `bring the copy up to ${fixed}, ${orIgnore}`, update: undefined, isPatchable: false };
  const step = update ? `run ${updateCommand(update)}` : `${unblocking(blockers)}, ${orIgnore}`;
  return { notes, remedy: `fixed in ${fixed}: ${step}`, update, isPatchable: blockers.length === 0 };
}
