import { compareText } from "../../base/ordering.ts";
import { type Advisory, kindOf } from "../../evidence/advisories/advisory.ts";
import { type AdvisoryDatabase, advisoriesAffecting } from "../../evidence/advisories/database.ts";
import { CRATES_IO, isSameSource } from "../../project/cargo/source.ts";
import type { Crate, CrateGraph } from "../../project/graph/crate.ts";
import type { AdvisoriesConfig } from "./config.ts";

export interface Match {
  readonly advisory: Advisory;
  readonly crate: Crate;
  /** The crate has the name and version, but does not come from the registry that the advisory speaks of. */
  readonly isCopy: boolean;
}

/** The matches are in order of advisory id, then in graph order. Withdrawn advisories are included. */
export function findMatches(graph: CrateGraph, databases: readonly AdvisoryDatabase[], withCopies: boolean): Match[] {
  const crates = graph.crates.filter((crate) => crate.source.kind === "registry" || (withCopies && mayBeCopy(crate)));
  return advisoriesAffecting(databases, crates)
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

/** Tells whether `unmaintained` or `unsound` covers the match. The other kinds always count. */
export function isInReach({ advisory, crate }: Match, config: AdvisoriesConfig): boolean {
  const kind = kindOf(advisory);
  const reach = kind === "unmaintained" || kind === "unsound" ? config[kind] : "all";
  if (reach === "all" || reach === "none") return reach === "all";
  return crate.dependents.some(({ from }) => from.isMember === (reach === "workspace"));
}
