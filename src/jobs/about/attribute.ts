import { compareText } from "../../base/ordering.ts";
import type { AttributedCrate } from "../../evidence/licenses/attribution.ts";
import { RepositorySearch } from "../../evidence/licenses/texts/repository-search.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { compareVersions } from "../../project/cargo/version.ts";
import type { Project } from "../../project/graph/project.ts";
import { addBundled } from "./bundled.ts";
import { licenseProblems, textProblems, unreadableField } from "./diagnostics.ts";
import { chooseLicenses, findLicenses } from "./licensing.ts";
import type { AttributionPolicy, CrateAttributionPolicy } from "./policy/policy.ts";
import { findTexts } from "./texts.ts";

export interface AttributionOptions {
  /** Replaces the policy's threshold. */
  readonly threshold?: number | undefined;
  /** Makes errors of a crate with no known license and of a clarification that no longer matches. */
  readonly isStrict: boolean;
  /** The absolute path of the output file, which the search for licenses skips. */
  readonly outputPath: string | undefined;
  /** Adds the licenses of what the crates build in. */
  readonly withBundled?: boolean | undefined;
}

export interface Attribution {
  /** The crates are sorted by name and version. They are absent if one of the diagnostics is an error. */
  readonly crates: readonly AttributedCrate[] | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

/** Chooses the licenses under which each crate is used, and finds their texts. */
export async function attribute(
  project: Project,
  policy: AttributionPolicy,
  { threshold = policy.scan.threshold, isStrict, outputPath, withBundled }: AttributionOptions,
): Promise<Attribution> {
  const scan = { ...policy.scan, threshold, outputPath };
  const applied = await policy.applyTo(project, isStrict);
  const licensed = await findLicenses(project.store, applied.cratePolicies.toSorted(byNameAndVersion), scan);
  const choices = licensed.map((subject) => ({
    subject,
    chosen: subject.expression && chooseLicenses(subject.expression, subject.accepted),
  }));
  const withoutLicense = choices.flatMap(({ subject, chosen }) => (chosen ? [] : [subject]));
  const diagnostics = [
    ...applied.diagnostics,
    ...licensed.flatMap(unreadableField),
    ...(await licenseProblems(project, withoutLicense, policy, isStrict)),
  ];
  if (diagnostics.some(({ severity }) => severity === "error")) return { crates: undefined, diagnostics };

  const sources = { project, scan, repositories: new RepositorySearch(project, scan) };
  const searches = await Promise.all(choices.map(({ subject, chosen = [] }) => findTexts(subject, chosen, sources)));
  const crates = searches.map(({ attributed }) => attributed);
  return {
    crates: withBundled ? await addBundled(project, crates, licensed) : crates,
    diagnostics: [...diagnostics, ...textProblems(searches, project.network.offline)],
  };
}

function byNameAndVersion({ crate: a }: CrateAttributionPolicy, { crate: b }: CrateAttributionPolicy): number {
  return compareText(a.name, b.name) || compareVersions(a.version, b.version);
}
