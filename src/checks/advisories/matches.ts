import { compareText } from "../../base/ordering.ts";
import type { Advisory } from "../../evidence/advisories/advisory.ts";
import type { Database } from "../../evidence/advisories/database.ts";
import { isAffected } from "../../evidence/advisories/deny-matching.ts";
import { CRATES_IO, isSameSource } from "../../project/cargo/source.ts";
import type { Crate, CrateGraph } from "../../project/graph/crate.ts";
import type { AdvisoriesConfig } from "./config.ts";

export interface Match {
  readonly advisory: Advisory;
  readonly crate: Crate;
  /** The crate has the name and version, but does not come from the registry that the advisory speaks of. */
  readonly isCopy: boolean;
}

export type AdvisoryKind = "vulnerability" | "notice" | "unmaintained" | "unsound";

export function kindOf({ informational }: Advisory): AdvisoryKind {
  if (informational === undefined) return "vulnerability";
  return informational === "unmaintained" || informational === "unsound" ? informational : "notice";
}

/** By advisory id, then in graph order. Withdrawn advisories are included. */
export function findMatches(graph: CrateGraph, databases: readonly Database[], withCopies: boolean): Match[] {
  const crates = graph.crates.filter((crate) => crate.source.kind === "registry" || (withCopies && mayBeCopy(crate)));
  return databases
    .flatMap((database) => database.affecting(crates, isAffected))
    .map(({ advisory, subject: crate }) => ({
      advisory,
      crate,
      isCopy: !isSameSource(crate.source, advisory.source ?? CRATES_IO),
    }))
    .filter(({ isCopy }) => withCopies || !isCopy)
    .sort((a, b) => compareText(a.advisory.id, b.advisory.id));
}

/** Cargo makes a vendored crate below the workspace's root a member, so only a member that nothing uses is left out. */
export function mayBeCopy(crate: Crate): boolean {
  return !crate.isMember || crate.dependents.some(({ from }) => from !== crate);
}

/** Whether `unmaintained` or `unsound` covers the match. The other kinds always count. */
export function isInReach({ advisory, crate }: Match, config: AdvisoriesConfig): boolean {
  const kind = kindOf(advisory);
  const reach = kind === "unmaintained" || kind === "unsound" ? config[kind] : "all";
  if (reach === "all" || reach === "none") return reach === "all";
  return crate.dependents.some(({ from }) => from.isMember === (reach === "workspace"));
}
