import { groupBy } from "../../base/group-by.ts";
import { formatValue } from "../../base/toml/format.ts";
import { type Bundle, type BundledWork, UNKNOWN_LICENSE } from "../../evidence/bundled/facts.ts";
import { findBundles, findBundlesOfPrivate } from "../../evidence/bundled/reader.ts";
import { expressionOf } from "../../evidence/bundled/terms.ts";
import { formatHash } from "../../evidence/licenses/clarification.ts";
import { isIgnoredSource } from "../../evidence/licenses/covered-crates.ts";
import { type CrateLicense, gatherLicenses } from "../../evidence/licenses/gather.ts";
import type { Expression, Term } from "../../evidence/licenses/spdx/expression.ts";
import { formatExpression, formatTerm } from "../../evidence/licenses/spdx/format.ts";
import { missingTerms } from "../../evidence/licenses/spdx/satisfaction.ts";
import { describeUse, pathsOf } from "../../policy/config/scope.ts";
import { type Diagnostic, type Severity, severityOf } from "../../policy/diagnostics/diagnostic.ts";
import { aboutUse, stated } from "../../policy/diagnostics/identity.ts";
import { lockLabels, nameAndVersion } from "../../policy/diagnostics/labels.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { Project } from "../../project/graph/project.ts";
import { licensesCodes } from "./codes.ts";
import type { LicensesConfig } from "./config.ts";
import { admits, type Permissions, permissionFor } from "./permissions.ts";

interface BundledJudge {
  permissionsOf(crate: Crate): Permissions;
  /** Credits the entries that it uses. */
  isAllowed(expression: Expression, permissions: Permissions): boolean;
}

interface Subjects {
  readonly licenses: readonly CrateLicense[];
  /** The policy exempts these private crates' own licenses. */
  readonly exempt: readonly Crate[];
}

const WORKS_SHOWN = 3;
const SOURCES: Readonly<Record<BundledWork["kind"], string>> = {
  "license-file": "the license file",
  tag: "the SPDX tag of",
  header: "the header of",
  font: "the font",
};

/** Searching an archive tells its license too, but not the other way round. So this goes first, and is remembered. */
export async function searchArchives(
  project: Project,
  crates: readonly Crate[],
  config: LicensesConfig,
): Promise<void> {
  const clarified = new Set(config.clarify.map(({ spec }) => spec.name));
  const isDue = ({ name, source }: Crate): boolean =>
    source.kind === "registry" && !clarified.has(name) && !isIgnoredSource(source, config.private);
  await findBundles(project, crates.filter(isDue));
}

/** Judges what the crates build in. A clarification states a crate's whole license, so it settles all of this. */
export async function checkBundled(
  project: Project,
  { licenses, exempt }: Subjects,
  config: LicensesConfig,
  { permissionsOf, isAllowed }: BundledJudge,
): Promise<Diagnostic[]> {
  const level = config.bundled;
  const own = await findBundlesOfPrivate(project, exempt);
  const open = [...licenses, ...(await gatherLicenses(project, [...own.keys()], config))].filter(
    ({ applied }) => !applied,
  );
  const bundles = await findBundles(
    project,
    open.map(({ crate }) => crate).filter((crate) => !own.has(crate)),
  );
  return open.flatMap((license) => {
    const { crate } = license;
    const bundle = own.get(crate) ?? bundles.get(crate);
    if (!bundle) return [];
    const permissions = permissionsOf(crate);
    const refused = bundle.works.filter((work) => !isAllowed(expressionOf(work.license), permissions));
    return [
      ...[...groupBy(refused, (work) => work.license).values()].flatMap((works) =>
        refusal({ license, permissions, refused }, works, severityOf(level)),
      ),
      ...bundle.unread.map((file) => unread(crate, file, severityOf(level))),
    ];
  });
}

interface RefusedCrate {
  readonly license: CrateLicense;
  readonly permissions: Permissions;
  /** These are all of its refused works, so that one remedy settles them together. */
  readonly refused: readonly BundledWork[];
}

function refusal(subject: RefusedCrate, works: readonly BundledWork[], severity: Severity): Diagnostic[] {
  const [first] = works;
  if (!first) return [];
  const { license, permissions } = subject;
  const { crate } = license;
  const missing = missingFor(first, permissions);
  const missed = permissions.outOfScope.filter(({ entry }) => missing.some((term) => admits(entry, term)));
  const terms =
    first.license === UNKNOWN_LICENSE ? `terms that were not recognised (${UNKNOWN_LICENSE})` : first.license;
  const finding = {
    message: `${nameAndVersion(crate)} bundles '${first.file}' under ${terms}, which the policy does not allow`,
    identity: aboutUse(crate, {
      details: [first.license],
      facts: works.map(({ path, fileCount }) =>
        stated([path, String(fileCount)], `what it bundles under '${path}' has changed`),
      ),
    }),
    subjects: [{ crate }],
    paths: pathsOf(missed.map(({ use }) => use)),
    license: first.license,
    labels: lockLabels(crate, "name", ""),
    notes: [
      ...works.slice(0, WORKS_SHOWN).flatMap(evidenceOf),
      ...(works.length > WORKS_SHOWN ? [`${works.length - WORKS_SHOWN} more license files say the same`] : []),
      ...missed.map(({ use }) => `it is allowed only in a part of the workspace, and here it is ${describeUse(use)}`),
    ],
    remedy: remedyFor(subject, first),
  };
  return [licensesCodes.raise("bundled-license", finding, severity)];
}

function missingFor({ license }: BundledWork, permissions: Permissions): Term[] {
  return missingTerms(expressionOf(license).root, (term) => permissionFor(permissions, term) !== undefined);
}

function evidenceOf({ kind, path, texts, file, fileCount, reason }: BundledWork): string[] {
  const paths = new Set([path, ...(kind === "license-file" ? texts.map((text) => text.path) : [])]);
  const source = `${SOURCES[kind]} ${[...paths].map((each) => `'${each}'`).join(" and ")}`;
  return [
    `that is stated in ${source}`,
    `'${file}' ships, since ${reason}`,
    ...(fileCount > 1 ? [`${fileCount} files in all ship under these terms`] : []),
  ];
}

function remedyFor({ license, permissions, refused }: RefusedCrate, work: BundledWork): string {
  const { crate, expression } = license;
  const neededFor = (works: readonly BundledWork[]): string[] => [
    ...new Set(
      works.flatMap((each) => missingFor(each, permissions)).map((term) => formatTerm({ ...term, orLater: false })),
    ),
  ];
  // A later release may bundle anything, and terms that were not recognised differ from crate to crate.
  const release = crate.source.kind === "path" ? crate.name : `${crate.name}@${crate.version}`;
  const isUnknown = (works: readonly BundledWork[]): boolean => neededFor(works).includes(UNKNOWN_LICENSE);
  const exception = permissions.exception
    ? "to the crate's exception"
    : `${formatValue({ crate: isUnknown(refused) ? release : crate.name, allow: neededFor(refused) })} to licenses.exceptions`;
  const pin = `{ path = ${formatValue(work.path)}, hash = ${formatHash(work.hash)} }`;
  const own = expression ? formatExpression(expression) : "SPDX-EXPRESSION";
  const clarification = `{ crate = ${formatValue(release)}, expression = "${own}", license-files = [${pin}] }`;
  const needed = neededFor([work]).map(formatValue).join(", ");
  const alone = permissions.exception ? `${needed} ${exception}` : exception;
  return (
    `if its terms suit you, add ${isUnknown([work]) ? alone : `${needed} to licenses.allow, or ${exception}`}; ` +
    `if your build has nothing that the crate bundles, add ${clarification} to licenses.clarify`
  );
}

function unread(crate: Crate, { path, reason }: Bundle["unread"][number], severity: Severity): Diagnostic {
  const finding = {
    message: `could not tell which licenses ${nameAndVersion(crate)} bundles: '${path}' was not read`,
    identity: aboutUse(crate, { details: [path], facts: [stated([reason], reason)] }),
    subjects: [{ crate }],
    labels: lockLabels(crate, "name", ""),
    notes: [reason],
    remedy: "read the crate's terms, and state its whole license in licenses.clarify",
  };
  return licensesCodes.raise("bundled-license-unread", finding, severity);
}
