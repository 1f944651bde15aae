import { Failure } from "../../base/failure.ts";
import { getOrInsert } from "../../base/memoize.ts";
import { findPrivateCrates, includedCrates } from "../../evidence/licenses/covered-crates.ts";
import { type CrateLicense, gatherLicenses } from "../../evidence/licenses/gather.ts";
import type { Expression } from "../../evidence/licenses/spdx/expression.ts";
import { formatExpression } from "../../evidence/licenses/spdx/format.ts";
import { isSatisfied } from "../../evidence/licenses/spdx/satisfaction.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { aboutUse } from "../../policy/diagnostics/identity.ts";
import { nameAndVersion } from "../../policy/diagnostics/labels.ts";
import type { Manifest } from "../../project/cargo/package.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { Project } from "../../project/graph/project.ts";
import { lazy } from "../lazy.ts";
import { licensesCodes } from "./codes.ts";
import type { LicensesConfig } from "./config.ts";
import { checkClarifications, checkGathering } from "./gathering.ts";
import { type Permission, type Permissions, permissionFor, permissionsUnder } from "./permissions.ts";
import { checkUnusedEntries } from "./unused.ts";

export async function checkLicenses(project: Project, config: LicensesConfig): Promise<Diagnostic[]> {
  const { graph, store } = project;
  const crates = includedCrates(graph, config);
  const bundling = config.bundled === "allow" ? undefined : await lazy.bundledLicenses();
  await bundling?.searchArchives(project, crates, config);
  const exempt = await findPrivateCrates(store, crates, config.private);
  const checked = crates.filter((crate) => !exempt.has(crate));
  const permissionsOf = await permissionsUnder(project, config);

  const used = new Set<Permission>();
  const isAllowed = verdictsCrediting(used);
  const acceptances: Diagnostic[] = [];
  const toExplain: Verdict[] = [];
  const licenses = await gatherLicenses(project, checked, config);
  for (const license of licenses) {
    const { expression } = license;
    const permissions = permissionsOf(license.crate);
    const isAccepted = expression !== undefined && isAllowed(expression, permissions);
    if (isAccepted) acceptances.push(accepted(license.crate, expression));
    if (!isAccepted || !isPlainlyStated(license)) toExplain.push({ license, permissions, isAccepted });
  }
  const subjects = { licenses, exempt: [...exempt] };
  const bundled = (await bundling?.checkBundled(project, subjects, config, { permissionsOf, isAllowed })) ?? [];
  return [
    ...[...exempt].map(skipped),
    ...(toExplain.length > 0 ? await explainVerdicts(toExplain, project, config) : []),
    ...bundled,
    ...acceptances,
    ...checkUnusedEntries(
      config,
      used,
      toExplain.map(({ license }) => license),
      bundled.flatMap(({ couldNotCheck, subjects = [] }) => (couldNotCheck ? subjects.map(({ crate }) => crate) : [])),
    ),
  ];
}

/** Hundreds of crates share a few expressions, so each is judged once for the crates that no entry singles out. */
function verdictsCrediting(used: Set<Permission>): (expression: Expression, permissions: Permissions) => boolean {
  const verdicts = new Map<Expression, boolean>();
  return (expression, permissions) => {
    if (permissions.exception || permissions.outOfScope.length > 0) return judge(expression, permissions, used);
    return getOrInsert(verdicts, expression, () => judge(expression, permissions, used));
  };
}

/** Every term credits the entry that allows it, also on a side of an OR that is not needed. */
function judge({ terms, root }: Expression, permissions: Permissions, used: Set<Permission>): boolean {
  let isAllAllowed = true;
  for (const term of terms) {
    const permission = permissionFor(permissions, term);
    if (permission) used.add(permission);
    else isAllAllowed = false;
  }
  return isAllAllowed || isSatisfied(root, (term) => permissionFor(permissions, term) !== undefined);
}

function isPlainlyStated({ applied, field, mismatches }: CrateLicense): boolean {
  const isFieldValid = field?.expression !== undefined && field.problems.length === 0;
  return mismatches.length === 0 && (applied !== undefined || isFieldValid);
}

/** This is made for every crate and seldom shown, so no manifest is read for its label. */
function accepted(crate: Crate, expression: Expression): Diagnostic {
  const normal = formatExpression(expression);
  return licensesCodes.raise("accepted", {
    message: `${nameAndVersion(crate)} is licensed under ${normal}, which the policy allows`,
    identity: aboutUse(crate),
    subjects: [{ crate }],
    license: normal,
    labels: crate.lockPlace && [{ place: crate.lockPlace, message: "" }],
  });
}

function skipped(crate: Crate): Diagnostic {
  return licensesCodes.raise("skipped-private-workspace-crate", {
    message: `the license of ${nameAndVersion(crate)} is not checked, since the crate is private`,
    identity: aboutUse(crate),
    subjects: [{ crate }],
  });
}

/** A verdict needs explaining if the crate is refused, or if its license took more than reading a valid field. */
interface Verdict {
  readonly license: CrateLicense;
  readonly permissions: Permissions;
  readonly isAccepted: boolean;
}

async function explainVerdicts(
  toExplain: readonly Verdict[],
  project: Project,
  config: LicensesConfig,
): Promise<Diagnostic[]> {
  const manifests = await manifestsFor(toExplain.filter(pointsAtField), project);
  const diagnostics: Diagnostic[] = [];
  for (const { license, permissions, isAccepted } of toExplain) {
    const located = { ...license, manifest: manifests.get(license.crate) ?? license.crate.manifest };
    diagnostics.push(...checkClarifications(license), ...checkGathering(located, config.confidenceThreshold));
    if (license.expression && !isAccepted) {
      // This module holds the name of every license, which a passing run does not need.
      const { rejection } = await lazy.rejection();
      diagnostics.push(rejection(located, license.expression, permissions, project.graph));
    }
  }
  return diagnostics;
}

function pointsAtField({ license: { applied, field } }: Verdict): boolean {
  return applied === undefined && field !== undefined;
}

async function manifestsFor(
  toExplain: readonly Verdict[],
  { store, environment }: Project,
): Promise<Map<Crate, Manifest | undefined>> {
  const crates = toExplain.map(({ license }) => license.crate);
  try {
    const manifests = await store.manifests(crates);
    return new Map(crates.map((crate, index) => [crate, manifests[index]]));
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    // The licenses themselves came from the cache. Only the labels suffer: they point at the lockfile instead.
    environment.log("debug", error.message);
    return new Map();
  }
}
