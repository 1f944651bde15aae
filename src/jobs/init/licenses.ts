import { groupBy } from "../../base/group-by.ts";
import { compareText } from "../../base/ordering.ts";
import { formatValue } from "../../base/toml/format.ts";
import type { LicensesConfig } from "../../checks/licenses/config.ts";
import { clarificationFor } from "../../checks/licenses/gathering.ts";
import { findBundles, findBundlesOfPrivate } from "../../evidence/bundled/reader.ts";
import { expressionOf } from "../../evidence/bundled/terms.ts";
import { findPrivateCrates, includedCrates } from "../../evidence/licenses/covered-crates.ts";
import { type CrateLicense, gatherLicenses } from "../../evidence/licenses/gather.ts";
import type { Expression } from "../../evidence/licenses/spdx/expression.ts";
import { formatTerm } from "../../evidence/licenses/spdx/format.ts";
import { isSatisfied } from "../../evidence/licenses/spdx/satisfaction.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { Project } from "../../project/graph/project.ts";
import { safeLine } from "../../report/terminal/safe-text.ts";
import { someOf } from "../../report/wording.ts";
import { isPermissive } from "./permissive.ts";

export interface LicensesDraft {
  readonly lines: readonly string[];
  /** These crates fail the check until the user decides. */
  readonly undecided: readonly Crate[];
}

/** The expression is the crate's own, or that of something that it bundles. */
interface Licensed {
  readonly crate: Crate;
  readonly expression: Expression | undefined;
}

interface LicenseUse {
  readonly license: string;
  readonly crate: Crate;
  readonly isPermissive: boolean;
}

const NAMES_SHOWN = 6;

export async function draftLicenses(projects: readonly Project[], defaults: LicensesConfig): Promise<LicensesDraft> {
  const found = new Map<Project, readonly CrateLicense[]>();
  const unpublished = new Set<Crate>();
  for (const project of projects) {
    const crates = includedCrates(project.graph, defaults);
    found.set(project, await gatherLicenses(project, crates, defaults));
    for (const crate of await findPrivateCrates(project.store, crates, { ignore: true, registries: [] }))
      unpublished.add(crate);
  }
  const all = [...found.values()].flat();
  const ignoresPrivate = all.some((each) => each.crate.isMember && unpublished.has(each.crate) && !passes(each));
  const isJudged = ({ crate }: Licensed): boolean => !(ignoresPrivate && unpublished.has(crate));
  const licenses = all.filter(isJudged);
  const undecided = licenses.filter((license) => !passes(license)).map(({ crate }) => crate);
  const bundled: Licensed[] = [];
  for (const [project, own] of found) {
    const crates = own.filter(isJudged).map(({ crate }) => crate);
    const exempt = own.filter((each) => !isJudged(each)).map(({ crate }) => crate);
    const bundles = [...(await findBundles(project, crates)), ...(await findBundlesOfPrivate(project, exempt))];
    for (const [crate, { works }] of bundles) {
      bundled.push(...works.map(({ license }) => ({ crate, expression: expressionOf(license) })));
    }
  }
  const lines = [
    "[licenses]",
    "# Every license that is not listed is refused.",
    "allow = [",
    ...allowLines(licenses, bundled, new Set(undecided)).map((line) => `    ${line}`),
    "]",
    "# Also judges the C code, fonts and data that crates build in under other licenses than their own.",
    'bundled = "warn"',
    ...(ignoresPrivate
      ? ["# Your own crates with `publish = false` need no license.", "private = { ignore = true }"]
      : []),
    ...clarifyLines(licenses.filter(({ expression }) => !expression)),
  ];
  return { lines, undecided };
}

function passes({ expression }: Licensed): boolean {
  return expression !== undefined && isSatisfied(expression.root, isPermissive);
}

function usesOf(licenses: readonly Licensed[]): LicenseUse[] {
  return licenses.flatMap(({ crate, expression }) =>
    (expression?.terms ?? []).map((term): LicenseUse => {
      return { license: formatTerm({ ...term, orLater: false }), crate, isPermissive: isPermissive(term) };
    }),
  );
}

function allowLines(
  licenses: readonly Licensed[],
  bundled: readonly Licensed[],
  undecided: ReadonlySet<Crate>,
): string[] {
  const uses = [...usesOf(licenses), ...usesOf(bundled).filter((use) => use.isPermissive)];
  const warned = usesOf(bundled.filter((each) => !passes(each))).filter((use) => !use.isPermissive);
  const permissive: string[] = [];
  const needed: string[] = [];
  const optional: string[] = [];
  for (const [license, group] of [...groupBy(uses, (use) => use.license)].sort(([a], [b]) => compareText(a, b))) {
    const entry = `${formatValue(license)},`;
    const failing = group.filter(({ crate }) => undecided.has(crate));
    if (group[0]?.isPermissive) permissive.push(entry);
    else if (failing.length > 0) needed.push(`# ${entry} # ${namesOf(failing.map(({ crate }) => crate))}`);
    else optional.push(`# ${entry} # ${namesOf(group.map(({ crate }) => crate))}`);
  }
  return [
    ...permissive,
    ...underHeading("# These crates fail the check until you allow their license or replace them:", needed),
    ...underHeading(
      "# These crates build in files under these licenses, which draws a warning until you decide:",
      [...groupBy(warned, (use) => use.license)]
        .sort(([a], [b]) => compareText(a, b))
        .map(([license, group]) => `# ${formatValue(license)}, # ${namesOf(group.map(({ crate }) => crate))}`),
    ),
    ...underHeading("# Not needed, since these crates also offer a license above:", optional),
  ];
}

function clarifyLines(unlicensed: readonly CrateLicense[]): string[] {
  const own = unlicensed.filter(({ crate }) => crate.isMember).map(({ crate }) => crate);
  const entries = unlicensed.filter(({ crate }) => !crate.isMember).map((each) => `#     ${clarificationFor(each)},`);
  return [
    ...(own.length > 0
      ? [
          `# Give these members a license, or else \`publish = false\` with \`private = { ignore = true }\` here: ${namesOf(own)}`,
        ]
      : []),
    ...underHeading(
      "# No license was found for these crates. Read their terms, and state them:",
      entries.length > 0 ? ["# clarify = [", ...new Set(entries), "# ]"] : [],
    ),
  ];
}

function underHeading(heading: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [heading, ...lines] : [];
}

export function namesOf(crates: readonly Crate[]): string {
  const names = [...new Set(crates.map(({ name }) => safeLine(name)))];
  return someOf(names, NAMES_SHOWN);
}
