import type { Scopes } from "../../policy/config/scope.ts";
import type { Placed } from "../../policy/config/shape.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { aboutEntry } from "../../policy/diagnostics/identity.ts";
import { didYouMean } from "../../policy/diagnostics/nearest.ts";
import type { Project } from "../../project/graph/project.ts";
import { bansCodes } from "./codes.ts";
import type { BansConfig } from "./config.ts";

export function checkMemberGlobs({ workspace, graph }: Project, config: BansConfig, scopes: Scopes): Diagnostic[] {
  const isInGraph = (name: string): boolean => graph.named(name).some(({ isMember }) => isMember);
  const names = workspace.members.map(({ name }) => name);
  const unmatched = [...config.deny, ...config.allow].flatMap((entry) => scopes.unmatchedMembers(entry));
  // An allowance for members that are left out lets nothing through, but a ban on them has gone unchecked.
  const leftOut = config.deny
    .flatMap(({ members = [] }) => members)
    .filter((glob) => !unmatched.includes(glob) && ![...scopes.selectedBy(glob.value)].some(isInGraph));
  return [...unmatched.map((glob) => noMember(glob, names)), ...leftOut.map(notChecked)];
}

function noMember({ value, place }: Placed<string>, names: readonly string[]): Diagnostic {
  return bansCodes.raise("unmatched-member", {
    message: `'${value}' selects no workspace member`,
    identity: aboutEntry(place),
    labels: [{ place, message: "matches no member's name or directory" }],
    remedy: didYouMean(value, names) ?? "write a member's name, or its directory from the top of the workspace",
    unusedEntry: place,
  });
}

function notChecked({ value, place }: Placed<string>): Diagnostic {
  return bansCodes.raise("unmatched-member", {
    message: `the members that '${value}' selects are not in the graph, so the ban was not checked for them`,
    identity: aboutEntry(place),
    couldNotCheck: true,
    labels: [{ place, message: "selects no member of this graph" }],
    remedy: "check with --workspace, and do not exclude them",
  });
}
