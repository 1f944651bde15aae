import { groupBy } from "../../base/group-by.ts";
import { sha256Of } from "../../base/sha256.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { locationOf, textAt } from "../location.ts";
import type { CiRepository } from "./repository.ts";

export interface Fingerprint {
  readonly hash: string;
  /** Another finding before it has the same identity, as when two bans match one crate. */
  readonly isRepeat: boolean;
}

/** Code hosts track errors and warnings by these from run to run, so the way they are made must not change. */
export function fingerprinted<T extends Diagnostic>(
  findings: readonly T[],
  repository: CiRepository,
): [T, Fingerprint][] {
  const identified = findings.map((finding) => ({
    finding,
    identity: JSON.stringify(partsOf(finding, repository, repository.workspaceName(finding))),
  }));
  const errorsFirst = identified.toSorted((a, b) => Number(isError(b.finding)) - Number(isError(a.finding)));
  const alike = groupBy(errorsFirst, ({ identity }) => identity);
  return identified.map((each) => {
    const occurrence = (alike.get(each.identity)?.indexOf(each) ?? 0) + 1;
    const hash = sha256Of(`${each.identity}${occurrence}`);
    return [each.finding, { hash, isRepeat: occurrence > 1 }];
  });
}

function isError({ severity }: Diagnostic): boolean {
  return severity === "error";
}

function partsOf(finding: Diagnostic, repository: CiRepository, workspaceName: string): unknown[] {
  const { code = "config", advisory, subjects = [], identity, labels = [] } = finding;
  const crates = [...new Set(subjects.map(({ crate }) => crate))];
  // A diagnostic about the policy itself comes from no rule, and is known by what it points at.
  const entry = identity ? identity.entry : labels[0]?.place;
  const written = entry ? textAt(locationOf(entry)) : "";
  const about = crates.length > 0 ? crates.map((crate) => repository.idOf(crate)) : written;
  // A member's id has its directory, which already tells the workspaces of a repository apart.
  const workspace = crates.some(({ isMember }) => isMember) ? "" : workspaceName;
  const first = identity?.firstKnownAs;
  return [
    first?.code ?? code,
    first?.advisory ?? advisory?.id,
    about,
    ...(identity?.details ?? []),
    ...(workspace ? [{ workspace }] : []),
  ];
}
