import { specMatcher } from "../../policy/config/package-spec.ts";
import { describeUse, isInScope, pathsOf, type Scopes } from "../../policy/config/scope.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { aboutUse } from "../../policy/diagnostics/identity.ts";
import { lockLabels, nameAndVersion } from "../../policy/diagnostics/labels.ts";
import type { Crate, CrateGraph } from "../../project/graph/crate.ts";
import { bansCodes } from "./codes.ts";
import type { AllowedCrate, BansConfig } from "./config.ts";
import { entryLabels } from "./entries.ts";

export function checkAllowList(graph: CrateGraph, config: BansConfig, scopes: Scopes): Diagnostic[] {
  if (config.allow.length === 0) return [];
  const allowancesOf = specMatcher(config.allow);
  return graph.crates.flatMap((crate) => {
    const matching = allowancesOf(crate);
    const holding = matching.filter((allowance) => !scopes.useOutside(allowance, crate));
    if (holding.length > 0) return holding.map((allowance) => allowed(crate, allowance));
    if (config.allowWorkspace && crate.isMember) return [];
    return [matching[0] ? allowedElsewhere(crate, matching[0], scopes) : notAllowed(crate)];
  });
}

function allowed(crate: Crate, allowance: AllowedCrate): Diagnostic {
  return bansCodes.raise("allowed", {
    message: `${nameAndVersion(crate)} is allowed`,
    identity: aboutUse(crate),
    subjects: [{ crate }],
    labels: entryLabels(allowance, "allowed here"),
  });
}

function notAllowed(crate: Crate): Diagnostic {
  return bansCodes.raise("not-allowed", {
    message: `${nameAndVersion(crate)} is not on the allow list`,
    identity: aboutUse(crate),
    subjects: [{ crate }],
    labels: lockLabels(crate, "name", "not allowed"),
    remedy: remedyByAllowing(crate),
  });
}

export function remedyByAllowing(crate: Crate): string {
  return `add "${crate.name}" to bans.allow, or ${crate.isMember ? "set bans.allow-workspace" : "remove the dependency"}`;
}

function allowedElsewhere(crate: Crate, allowance: AllowedCrate, scopes: Scopes): Diagnostic {
  const use = scopes.useOutside(allowance, crate);
  return bansCodes.raise("not-allowed", {
    message: `${nameAndVersion(crate)} is not allowed${use ? ` as ${describeUse(use)}` : ""}`,
    identity: aboutUse(crate, { counts: (member, kind) => !isInScope(allowance, scopes, member, kind) }),
    subjects: [{ crate }],
    paths: pathsOf([use]),
    labels: entryLabels(allowance, "allowed only for some members or kinds"),
    remedy: "remove that dependency, or widen the entry's `members` or `kinds`",
  });
}
