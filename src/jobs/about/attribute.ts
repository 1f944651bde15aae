import { compareText } from "../../base/ordering.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { compareVersions } from "../../project/cargo/version.ts";
import type { Project } from "../../project/graph/project.ts";
import type { AttributedCrate } from "./attribution.ts";
import { chooseLicenses } from "./choice.ts";
import { findLicenses } from "./licensing.ts";
import type { AttributionPolicy, Ruling } from "./policy/policy.ts";
import { licenseProblems, textProblems, unreadableField } from "./shortfalls.ts";
import { Surroundings } from "./surroundings.ts";
import { findTexts } from "./texts.ts";

export interface AttributionOptions {
  /** Replaces the policy's. */
  readonly threshold?: number | undefined;
  /** Makes errors of a crate with no known license and of a clarification that no longer matches. */
  readonly isStrict: boolean;
  /** Absolute; it is kept out of the search. */
  readonly outputPath: string | undefined;
}

export interface Attribution {
  /** By name and version. Absent if one of the diagnostics is an error. */
  readonly crates: readonly AttributedCrate[] | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

/** Chooses the licenses under which each crate is used, and finds their texts. */
export async function attribute(
  project: Project,
  policy: AttributionPolicy,
  { threshold = policy.scan.threshold, isStrict, outputPath }: AttributionOptions,
): Promise<Attribution> {
  const scan = { ...policy.scan, threshold, outputPath };
  const ruled = await policy.rule(project, isStrict);
  const licensed = await findLicenses(project.store, ruled.rulings.toSorted(byNameAndVersion), scan);
  const choices = licensed.map((subject) => ({
    subject,
    chosen: subject.expression && chooseLicenses(subject.expression, subject.accepted),
  }));
  const unsettled = choices.flatMap(({ subject, chosen }) => (chosen ? [] : [subject]));
  const diagnostics = [
    ...ruled.diagnostics,
    ...licensed.flatMap(unreadableField),
    ...(await licenseProblems(project, unsettled, policy, isStrict)),
  ];
  if (diagnostics.some(({ severity }) => severity === "error")) return { crates: undefined, diagnostics };

  const sources = { project, scan, surroundings: new Surroundings(project, scan) };
  const searches = await Promise.all(choices.map(({ subject, chosen = [] }) => findTexts(subject, chosen, sources)));
  return {
    crates: searches.map(({ attributed }) => attributed),
    diagnostics: [...diagnostics, ...textProblems(searches, project.network.offline)],
  };
}

function byNameAndVersion({ crate: a }: Ruling, { crate: b }: Ruling): number {
  return compareText(a.name, b.name) || compareVersions(a.version, b.version);
}
