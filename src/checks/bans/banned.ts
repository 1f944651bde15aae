import { specMatcher } from "../../policy/config/package-spec.ts";
import { type CrateUse, describeUse, isInScope, isScoped, pathsOf, type Scopes } from "../../policy/config/scope.ts";
import type { Placed } from "../../policy/config/shape.ts";
import { type Diagnostic, removable } from "../../policy/diagnostics/diagnostic.ts";
import { aboutEntry, aboutUse, type Identity, type UseLimits } from "../../policy/diagnostics/identity.ts";
import { declarationLabels, nameAndVersion } from "../../policy/diagnostics/labels.ts";
import type { Crate, CrateGraph, Edge } from "../../project/graph/crate.ts";
import { remedyByAllowing } from "./allow-list.ts";
import { bansCodes } from "./codes.ts";
import type { Ban, BansConfig } from "./config.ts";
import { entryLabels } from "./entries.ts";

export function checkBanned(graph: CrateGraph, config: BansConfig, scopes: Scopes): Diagnostic[] {
  const bans = config.deny.filter((ban) => !ban.denyMultipleVersions);
  if (bans.length === 0) return [];
  const bansOf = specMatcher(bans);
  const allowancesOf = specMatcher(config.allow);
  const isAllowed = (crate: Crate): boolean => allowancesOf(crate).some((entry) => !scopes.useOutside(entry, crate));
  const usedWrappers = new Set<Placed<string>>();
  const found = graph.crates
    .filter((crate) => !(config.allowWorkspace && crate.isMember))
    .flatMap((crate) =>
      bansOf(crate).flatMap((ban) => {
        if (ban.spec.coversEveryName && isAllowed(crate)) return [];
        const uses = isScoped(ban) ? scopes.usesInside(ban, crate) : undefined;
        return uses?.length === 0 ? [] : judge(crate, ban, uses, usedWrappers, countsUnder(ban, scopes));
      }),
    );
  const unused = bans.flatMap((ban) =>
    ban.wrappers.filter((wrapper) => !usedWrappers.has(wrapper)).map((wrapper) => unusedWrapper(ban, wrapper)),
  );
  return [...found, ...unused];
}

function countsUnder(ban: Ban, scopes: Scopes): UseLimits["counts"] {
  return (member, kind, edge) => isInScope(ban, scopes, member, kind) && (!ban.direct || edge.from === member);
}

/** `uses` is undefined for a ban that holds everywhere. */
function judge(
  crate: Crate,
  ban: Ban,
  uses: readonly CrateUse[] | undefined,
  used: Set<Placed<string>>,
  counts: UseLimits["counts"],
): Diagnostic[] {
  const edges = uses ? [...new Set(uses.flatMap(({ edge }) => edge ?? []))] : crate.dependents;
  if (ban.wrappers.length === 0) return [banned(crate, ban, { edges, counts }, uses)];
  const wrapperOf = (dependent: Crate): Placed<string> | undefined =>
    ban.wrappers.find(({ value }) => value === dependent.name);
  const found = [...new Set(edges.map(({ from }) => from))].map((dependent) => {
    const wrapper = wrapperOf(dependent);
    if (wrapper) used.add(wrapper);
    const own = edges.filter(({ from }) => from === dependent);
    const identity = aboutUse(crate, { details: [dependent.name], edges: own, counts });
    return wrapper ? wrapped(crate, ban, dependent, wrapper, identity) : unwrapped(crate, ban, dependent, identity);
  });
  const offending = edges.filter(({ from }) => !wrapperOf(from));
  return offending.length === 0 ? found : [...found, banned(crate, ban, { edges: offending, counts }, uses)];
}

function banned(crate: Crate, ban: Ban, limits: UseLimits, uses: readonly CrateUse[] | undefined): Diagnostic {
  const { edges = [] } = limits;
  const objected = new Set<Edge | undefined>(edges);
  const offending = uses?.filter(({ edge }) => objected.has(edge)) ?? [];
  const [use] = offending;
  return bansCodes.raise("banned", {
    message: `${nameAndVersion(crate)} is banned${use ? ` as ${describeUse(use)}` : ""}`,
    identity: aboutUse(crate, limits),
    subjects: [{ crate }],
    paths: pathsOf(offending),
    labels: [...entryLabels(ban, "banned here"), ...declarationLabels(edges, "depended on here")],
    remedy: remedyFor(ban, crate),
  });
}

function remedyFor({ useInstead, wrappers, spec }: Ban, crate: Crate): string {
  if (useInstead !== undefined) return `use ${useInstead} instead`;
  if (wrappers.length > 0) return "use it only through its wrappers, or add the other dependents to `wrappers`";
  if (spec.coversEveryName) return remedyByAllowing(crate);
  const removal = "remove the dependency, or switch off the feature that brings it in";
  const hasOthers = crate.source.kind === "registry" && spec.requirement?.length;
  return hasOthers ? `run \`deny fix\`, which takes another version if the policy accepts one; or ${removal}` : removal;
}

function wrapped(crate: Crate, ban: Ban, dependent: Crate, wrapper: Placed<string>, identity: Identity): Diagnostic {
  return bansCodes.raise("allowed-by-wrapper", {
    message: `${nameAndVersion(dependent)} may use the banned ${nameAndVersion(crate)}`,
    identity,
    subjects: [{ crate }],
    labels: [
      { place: ban.spec.place, message: "banned here" },
      { place: wrapper.place, message: "listed as a wrapper" },
    ],
  });
}

function unwrapped(crate: Crate, ban: Ban, dependent: Crate, identity: Identity): Diagnostic {
  return bansCodes.raise("unmatched-wrapper", {
    message: `${nameAndVersion(dependent)} uses the banned ${nameAndVersion(crate)} and is not one of its wrappers`,
    identity,
    subjects: [{ crate }],
    labels: entryLabels(ban, "banned here"),
    remedy: `remove that dependency, or add "${dependent.name}" to \`wrappers\``,
  });
}

function unusedWrapper(ban: Ban, { value, place }: Placed<string>): Diagnostic {
  return bansCodes.raise("unused-wrapper", {
    message: `the wrapper '${value}' does not depend on '${ban.spec.name}'`,
    identity: aboutEntry(place, { details: [ban.spec.name] }),
    labels: [{ place, message: "unused wrapper" }],
    ...removable(place),
  });
}
