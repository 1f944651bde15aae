import { groupBy } from "../../base/group-by.ts";
import { formatTerm } from "../../evidence/licenses/spdx/format.ts";
import type { Diagnostic, Finding, Label } from "../../policy/diagnostics/diagnostic.ts";
import type { Project } from "../../project/graph/project.ts";
import { counted, crateTitle } from "../../report/wording.ts";
import type { LicensedCrate } from "./licensing.ts";
import { isCovered } from "./licensing.ts";
import type { AttributionPolicy } from "./policy/policy.ts";
import type { TextSearch } from "./texts.ts";

/** Reports the crates whose license is not known or not accepted. Those with one expression share a diagnostic. */
export async function licenseProblems(
  project: Project,
  withoutLicense: readonly LicensedCrate[],
  { acceptRemedy }: AttributionPolicy,
  isStrict: boolean,
): Promise<Diagnostic[]> {
  const diagnostics: Diagnostic[] = [];
  for (const [text, subjects] of groupBy(withoutLicense, ({ expression }) => expression?.text)) {
    if (text === undefined) diagnostics.push(...subjects.map((subject) => unknownLicense(subject, isStrict)));
    else diagnostics.push(await notAccepted(project, text, subjects, acceptRemedy));
  }
  return diagnostics;
}

/** Warns of a license field that is no SPDX expression. The files then decide, but the field may name more terms. */
export function unreadableField({ crate, record, stated, expression }: LicensedCrate): Diagnostic[] {
  if (stated || !expression || !record.license) return [];
  return [
    problem("warning", {
      message: `the license field of ${crateTitle(crate)}, '${record.license}', is not an SPDX expression`,
      notes: [`its files make it ${expression.text}`],
      remedy: "read its terms, then state them in a clarification",
    }),
  ];
}

function unknownLicense({ crate, record }: LicensedCrate, isStrict: boolean): Diagnostic {
  const field = record.license === null ? "it has no license field" : `'${record.license}' is not an SPDX expression`;
  return problem(isStrict ? "error" : "warning", {
    message: `the license of ${crateTitle(crate)} is not known`,
    subjects: [{ crate }],
    notes: [`${field}, and none of its files is the text of a known license`],
    remedy:
      crate.source.kind === "path"
        ? "give it a license field, or give it publish = false and set private.ignore = true in the policy"
        : "read its terms, then state them in a clarification",
  });
}

async function notAccepted(
  project: Project,
  text: string,
  subjects: readonly LicensedCrate[],
  remedy: string,
): Promise<Diagnostic> {
  const titles = subjects.map(({ crate }) => crateTitle(crate));
  const refused = subjects.flatMap(
    ({ expression, accepted }) => expression?.terms.filter((term) => !isCovered(term, accepted)) ?? [],
  );
  const found = subjects.flatMap(({ stated, crate, licenseFiles }) =>
    stated
      ? []
      : [...groupBy(licenseFiles, ({ id }) => id)].map(
          ([id, [first]]) => `${crate.name} states no license, and its ${first?.path} is ${id}`,
        ),
  );
  return problem("error", {
    message: `'${text}' is not accepted, for ${titles.length === 1 ? titles[0] : counted(titles.length, "crate")}`,
    subjects: subjects.slice(0, 1).map(({ crate }) => ({ crate })),
    labels: await fieldLabel(project, subjects),
    notes: [
      ...(titles.length > 1 ? [`they are ${titles.join(", ")}`] : []),
      ...found,
      `not accepted: ${[...new Set(refused.map(formatTerm))].join(", ")}`,
    ],
    remedy,
  });
}

async function fieldLabel({ store }: Project, subjects: readonly LicensedCrate[]): Promise<Label[]> {
  const stating = subjects.slice(0, 1).filter(({ stated, record }) => stated?.text === record.license);
  const manifests = await store.manifests(stating.map(({ crate }) => crate));
  return manifests.map((manifest) => ({ place: manifest.placeOf("license"), message: "" }));
}

/** Names the crates that lack a text of their own, and the texts that may be garbled. */
export function textProblems(searches: readonly TextSearch[], isOffline: boolean): Diagnostic[] {
  const uses = searches.flatMap(({ attributed: { crate, uses } }) => uses.map((use) => ({ crate, ...use })));
  const textless = uses.filter(({ texts }) => texts.length === 0);
  const standard = uses.filter(({ texts }) => texts[0]?.origin === "standard");
  const byLicense = [...groupBy(standard, ({ licensee }) => licensee.id)];
  const crateCount = new Set(standard.map(({ crate }) => crate)).size;
  const goOnline = isOffline && standard.some(({ crate }) => crate.source.kind === "registry");
  const fallback = problem("warning", {
    message: `fell back to the standard SPDX text for ${counted(crateCount, "crate")} without a license text`,
    notes: [
      ...byLicense.map(([id, users]) => `${id}: ${users.map(({ crate }) => crateTitle(crate)).join(", ")}`),
      ...new Set(searches.flatMap(({ unreachable }) => unreachable ?? [])),
    ],
    remedy: `to get the copyright lines, ${goOnline ? "run online, which searches the crates' repositories, or " : ""}name the right file in a clarification`,
  });
  return [
    ...(standard.length > 0 ? [fallback] : []),
    ...textless.map(({ crate, licensee }) =>
      problem("warning", {
        message: `found no text of ${licensee.id} for ${crateTitle(crate)}`,
        remedy: "name the file that holds it in a clarification",
      }),
    ),
    ...searches.flatMap(encodingProblems),
  ];
}

function encodingProblems({ attributed: { crate }, guessedFiles = [] }: TextSearch): Diagnostic[] {
  return guessedFiles.map((path) =>
    problem("warning", {
      message: `${path} of ${crateTitle(crate)} is not UTF-8, so its letters outside ASCII may be wrong`,
      notes: ["a file in an unknown encoding is read as Windows-1252"],
      remedy: `check the names in its text, and ${crate.source.kind === "path" ? "save" : "ask its authors to save"} it as UTF-8`,
    }),
  );
}

/** Attribution is no check, so what it finds has no code and no level that a policy could change. */
export function problem(severity: "error" | "warning", finding: Finding): Diagnostic {
  return { ...finding, severity, code: undefined, check: undefined };
}
