import { relative } from "node:path";
import { spanOf } from "../../../base/toml/locate.ts";
import type { Diagnostic, Label, Subject } from "../../../policy/diagnostics/diagnostic.ts";
import { compareVersions } from "../../../project/cargo/version.ts";
import type { Crate } from "../../../project/graph/crate.ts";

/** The state of the project in which a diagnostic was raised. */
export interface Tree {
  readonly root: string;
  /** The crates that more than tests need. */
  readonly shipped: ReadonlySet<Crate>;
}

/**
 * All that a diagnostic holds against the project, in words that do not depend on where the tree lies, on line
 * numbers or on the project's own versions. A diagnostic adds nothing if an earlier one had all of its facts.
 */
export function factsOf(diagnostic: Diagnostic, { root, shipped }: Tree): Set<string> {
  const { subjects = [], labels = [], notes = [], advisory } = diagnostic;
  const isAboutVersions = subjects.length > 1;
  const own = subjects.flatMap(({ crate }) => (crate.source.kind === "path" ? [crate.version] : []));
  const portable = (text: string): string =>
    own.reduce((result, version) => result.replaceAll(version, ""), text.replaceAll(root, ""));
  return new Set([
    ...subjects.map(subjectFact),
    ...heldBack(subjects).flatMap((crate) => dependentFacts(crate, shipped)),
    ...labels.flatMap((label) => labelFacts(label, diagnostic, root)).map(portable),
    // These messages count versions and these notes advise, so they also change when things get better.
    ...(advisory || isAboutVersions ? [] : [diagnostic.message, ...notes].map(portable)),
  ]);
}

function crateFact({ name, version, source }: Crate): string {
  return source.kind === "path" ? name : `${name} ${version} ${source.id}`;
}

function subjectFact({ crate, feature = "" }: Subject): string {
  return `${crateFact(crate)}/${feature}`;
}

/** To depend on the newest version of a duplicate makes nothing worse. */
function heldBack(subjects: readonly Subject[]): Crate[] {
  const crates = [...new Set(subjects.map(({ crate }) => crate))];
  return crates.length > 1 ? crates.sort((a, b) => compareVersions(a.version, b.version)).slice(0, -1) : crates;
}

function dependentFacts(crate: Crate, shipped: Tree["shipped"]): string[] {
  return crate.dependents.flatMap(({ from, kind }) => {
    const use = `${from.name} uses ${crateFact(crate)}`;
    return kind === "dev" || !shipped.has(from) ? [use] : [use, `${use} outside of tests`];
  });
}

/** What a label shows of a manifest is a fact. The wording of a rule is not, unless the rule is all there is. */
function labelFacts({ place, message }: Label, { code, subjects = [] }: Diagnostic, root: string): string[] {
  const { path, text } = place.file;
  // A label on a key only samples the dependents, except where the declaration itself is the fault.
  const isSample = "keyPath" in place && place.part === "key" && code !== "workspace-duplicate";
  if (subjects.length > 0 && (isSample || !path.endsWith("Cargo.toml"))) return [];
  const { start, end } = spanOf(place);
  const keys = "keyPath" in place ? place.keyPath.filter((key) => typeof key === "string") : [];
  const isWholeEntry = /^[[{]/.test(text.slice(start, end)) || ("keyPath" in place && place.part === "entry");
  const file = path.startsWith(root) ? relative(root, path) : "";
  return [[file, ...keys, isWholeEntry ? "" : text.slice(start, end), message].join("\n")];
}
