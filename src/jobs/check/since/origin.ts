import type { Diagnostic } from "../../../policy/diagnostics/diagnostic.ts";
import type { Crate, CrateGraph } from "../../../project/graph/crate.ts";
import { directDependents } from "../../../project/graph/queries.ts";
import type { Report } from "../../../report/report.ts";
import { someOf } from "../../../report/wording.ts";

const MOST_NAMES = 3;

/** Says what brought about a finding that the earlier report has in no form. */
export function originOf({ check, subjects = [] }: Diagnostic, earlier: Report): string[] | undefined {
  // A check that did not run at the revision tells nothing of it.
  if (!earlier.stats.some((stats) => stats.check === check)) return undefined;
  const { graph } = earlier.project;
  const crates = [...new Set(subjects.map(({ crate }) => crate))];
  if (crates.length === 0) return ["the revision did not have this finding"];
  const changes = crates.flatMap((crate) => changeOf(crate, graph) ?? []);
  if (changes.length > 0) return changes;
  const names = someOf(crates.map(titleOf), MOST_NAMES);
  return [`the revision had ${names} too, so a change to the policy or to files of the workspace brought this`];
}

function titleOf({ name, version }: Crate): string {
  return `${name} ${version}`;
}

function dependentNames(crate: Crate): string[] {
  return [...new Set(directDependents(crate).map((dependent) => dependent.crate.name))];
}

function changeOf(crate: Crate, earlier: CrateGraph): string | undefined {
  const title = titleOf(crate);
  const namesakes = earlier.named(crate.name);
  const dependents = dependentNames(crate);
  const users = dependents.length > 0 ? `, for ${someOf(dependents, MOST_NAMES)}` : "";
  if (namesakes.length === 0) return `${title} has entered the graph${users}`;
  const before = namesakes.find(({ version }) => version === crate.version);
  if (!before)
    return `${title} has entered the graph${users}; the revision had ${namesakes.map(({ version }) => version).join(", ")}`;
  if (originId(before) !== originId(crate)) return `${title} comes from another source or commit`;
  const known = new Set(dependentNames(before));
  const newcomers = dependents.filter((name) => !known.has(name));
  const features = [...crate.enabledFeatures].filter((feature) => !before.enabledFeatures.has(feature));
  const gains = [
    ...(newcomers.length > 0 ? [`is newly used by ${someOf(newcomers, MOST_NAMES)}`] : []),
    ...(features.length > 0 ? [`has more features on: ${someOf(features.sort(), MOST_NAMES)}`] : []),
  ];
  return gains.length > 0 ? `${title} ${gains.join(", and ")}` : undefined;
}

/** A local crate's directory differs between the two checkouts, and says nothing. */
function originId({ source }: Crate): string {
  return source.kind === "path" ? "" : `${source.id} ${source.kind === "git" ? source.commit : ""}`;
}
