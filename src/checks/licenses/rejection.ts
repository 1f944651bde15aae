import { formatValue } from "../../base/toml/format.ts";
import type { Expression, Term } from "../../evidence/licenses/spdx/expression.ts";
import { formatExpression, formatTerm } from "../../evidence/licenses/spdx/format.ts";
import { isReference, withoutGnuSuffix } from "../../evidence/licenses/spdx/ids.ts";
import { isOsiApproved, licenseName } from "../../evidence/licenses/spdx/names.ts";
import { missingTerms } from "../../evidence/licenses/spdx/satisfaction.ts";
import { describeUse, pathsOf } from "../../policy/config/scope.ts";
import type { Diagnostic, Edit } from "../../policy/diagnostics/diagnostic.ts";
import { aboutUse, stated } from "../../policy/diagnostics/identity.ts";
import { nameAndVersion } from "../../policy/diagnostics/labels.ts";
import type { CrateGraph } from "../../project/graph/crate.ts";
import { licensesCodes } from "./codes.ts";
import { admits, type Permissions, permissionFor } from "./permissions.ts";
import { expressionLabel, type LicenseWithManifest } from "./places.ts";

export function rejection(
  license: LicenseWithManifest,
  expression: Expression,
  allowed: Permissions,
  graph: CrateGraph,
): Diagnostic {
  const { crate } = license;
  const isAccepted = (term: Term): boolean => permissionFor(allowed, term) !== undefined;
  const refused = expression.terms.filter((term) => !isAccepted(term));
  const needed = [
    ...new Set(missingTerms(expression.root, isAccepted).map((term) => formatTerm({ ...term, orLater: false }))),
  ];
  const spec = graph.named(crate.name).length > 1 ? `${crate.name}@${crate.version}` : crate.name;
  const entry = { crate: spec, allow: needed };
  const edits: Edit[] = [{ kind: "append", keyPath: ["licenses", "exceptions"], value: entry }];
  const forThisCrate = allowed.exception ? "to the crate's exception" : `${formatValue(entry)} to licenses.exceptions`;
  const normal = formatExpression(expression);
  const missed = allowed.outOfScope.filter((each) => refused.some((term) => admits(each.entry, term)));
  const isFromFiles = license.recognisedFiles.length > 0;
  return licensesCodes.raise("rejected", {
    message: `${nameAndVersion(crate)} is licensed under ${normal}, which the policy does not allow`,
    identity: aboutUse(crate, {
      facts: [
        stated([normal], `its license is ${normal}`),
        ...refused.map(formatTerm).map((term) => stated(["refused", term], `${term} is not allowed`)),
      ],
    }),
    subjects: [{ crate }],
    paths: pathsOf(missed.map(({ use }) => use)),
    license: normal,
    labels: isFromFiles
      ? expressionLabel(license, "")
      : refused.flatMap(({ span }) => expressionLabel(license, "not allowed", span)),
    notes: [...originNotes(license), ...new Set(refused.flatMap((term) => termNotes(term, allowed)))],
    remedy: `if its terms suit you, add ${needed.map(formatValue).join(", ")} to licenses.allow, or ${forThisCrate}`,
    edits: allowed.exception ? [] : edits,
  });
}

function originNotes({ applied, recognisedFiles }: LicenseWithManifest): string[] {
  if (applied) return ["the license is that of the policy's clarification"];
  return recognisedFiles.map(({ path, match }) => `'${path}' was recognised as ${match?.id}`);
}

function termNotes(term: Term, { allowances, exception, outOfScope }: Permissions): string[] {
  const approval = isOsiApproved(term.id) ? "OSI approved" : "not OSI approved";
  const notes = [
    `${term.id}: ${isReference(term.id) ? "not on the SPDX list" : `${licenseName(term.id)}, ${approval}`}`,
  ];
  const allowed = [...allowances.map(({ license }) => license), ...(exception?.allow ?? [])];
  const lookalike = allowed.find(({ id }) => withoutGnuSuffix(id) === withoutGnuSuffix(term.id));
  if (lookalike) notes.push(`allowing ${formatTerm(lookalike)} does not allow ${formatTerm(term)}`);
  for (const { entry, use } of outOfScope) {
    if (!admits(entry, term)) continue;
    notes.push(`${formatTerm(term)} is allowed only in a part of the workspace, and here it is ${describeUse(use)}`);
  }
  return notes;
}
