import { Failure } from "../../../base/failure.ts";
import { formatValue } from "../../../base/toml/format.ts";
import { valueAt } from "../../../base/toml/move-entry.ts";
import { isTable, type TomlTable } from "../../../base/toml/parse.ts";
import type { LicensesConfig } from "../../../checks/licenses/config.ts";
import { permissionFor, permissionsUnder } from "../../../checks/licenses/permissions.ts";
import { findPrivateCrates, includedCrates } from "../../../evidence/licenses/covered-crates.ts";
import { gatherLicenses } from "../../../evidence/licenses/gather.ts";
import type { Expression, Term } from "../../../evidence/licenses/spdx/expression.ts";
import { formatTerm } from "../../../evidence/licenses/spdx/format.ts";
import { isSatisfied } from "../../../evidence/licenses/spdx/satisfaction.ts";
import { wasIgnored } from "../../../policy/config/retired.ts";
import type { Diagnostic } from "../../../policy/diagnostics/diagnostic.ts";
import { nameAndVersion } from "../../../policy/diagnostics/labels.ts";
import type { Crate } from "../../../project/graph/crate.ts";
import type { Project } from "../../../project/graph/project.ts";
import { editPolicy, type PolicyEdit } from "../edit-policy.ts";
import { admissionOf, type BlanketRules, isLenient, readBlanketRules } from "./blanket-rules.ts";
import { keyPathIn, type PolicyNote, type PolicyRevision, type PolicyWork } from "./revision.ts";
import { withSurvey } from "./survey.ts";

interface LicenseInUse {
  readonly crate: Crate;
  readonly expression: Expression | undefined;
  /** Tells whether `allow` or an exception lets a term in. */
  isListed(term: Term): boolean;
}

/** Either each license to add maps to the key that let it in, or a text says why a person must decide. */
type Successors = ReadonlyMap<string, string> | string;

/**
 * Replaces the keys that allowed licenses by the class with the licenses in use that they allowed. The keys limit each
 * other, so they go or stay together.
 */
export async function migrateLicenseKeys(work: PolicyWork, problems: readonly Diagnostic[]): Promise<PolicyRevision> {
  const { policy } = work;
  const keys = problems.flatMap((finding) => {
    const [section, key] = keyPathIn(policy, finding) ?? [];
    return finding.code === "deprecated" && section === "licenses" ? { key: String(key), finding } : [];
  });
  const table = valueAt(policy.text, ["licenses"]);
  if (keys.length === 0 || !isTable(table)) return { text: policy.text, changed: [], kept: [] };
  const notes = (reasonFor: (key: string) => string): PolicyNote[] =>
    keys.map(({ key, finding }) => ({ entry: `licenses.${key}`, reason: reasonFor(key), finding }));

  const removals = keys.map(({ key }): PolicyEdit[] => [
    { kind: "remove", place: { file: policy, keyPath: ["licenses", key] } },
  ]);
  const stripped = editPolicy(policy.text, removals);
  const isIgnored = wasIgnored({ file: policy, keyPath: ["licenses"] });
  const successors = isIgnored ? new Map<string, string>() : await successorsOf(work, table, stripped);
  if (typeof successors === "string") {
    return { text: policy.text, changed: [], kept: notes(() => `left for you: ${successors}`) };
  }

  const added = [...successors.keys()].sort();
  const additions = added.map((value): PolicyEdit[] => [{ kind: "append", keyPath: ["licenses", "allow"], value }]);
  const changed = notes((key) => {
    const own = added.filter((license) => successors.get(license) === key).map(formatValue);
    if (own.length === 0) return "removed, since no crate in use depends on it";
    return `rewritten as ${own.join(", ")} in licenses.allow, which is what it let in of the licenses in use`;
  });
  return { text: editPolicy(stripped, additions), changed, kept: [] };
}

async function successorsOf(work: PolicyWork, table: TomlTable, stripped: string): Promise<Successors> {
  const rules = readBlanketRules(table);
  if (!rules) return "one of these keys has a value that it never took";
  const allowed: unknown[] = Array.isArray(table.allow) ? table.allow : [];
  const both = rules.denied.map(formatTerm).find((license) => allowed.includes(license));
  if (both) return `${both} is in both licenses.allow and licenses.deny`;
  const seen = await withSurvey(work, (survey) =>
    survey(stripped, (project, { policy }) => licensesInUse(project, policy.licenses)),
  );
  if (!(seen instanceof Failure))
    return successorsAmong(
      seen.flatMap(({ result }) => result),
      rules,
    );
  return isLenient(rules) ? `the licenses in use are not known, since ${seen.message}` : new Map();
}

async function licensesInUse(project: Project, config: LicensesConfig): Promise<LicenseInUse[]> {
  const crates = includedCrates(project.graph, config);
  const exempt = await findPrivateCrates(project.store, crates, config.private);
  const checked = crates.filter((crate) => !exempt.has(crate));
  const permissionsOf = await permissionsUnder(project, config);
  return (await gatherLicenses(project, checked, config)).map(({ crate, expression }) => ({
    crate,
    expression,
    isListed: (term) => permissionFor(permissionsOf(crate), term) !== undefined,
  }));
}

function successorsAmong(licenses: readonly LicenseInUse[], rules: BlanketRules): Successors {
  const successors = new Map<string, string>();
  for (const { crate, expression, isListed } of licenses) {
    if (!expression) {
      if (rules.unlicensed === "deny") continue;
      return `${nameAndVersion(crate)} has no license, which \`unlicensed\` let pass; clarify its license`;
    }
    const { root, terms } = expression;
    const isAccepted = isSatisfied(root, isListed);
    const unwritten: Term[] = [];
    for (const term of terms.filter((each) => !isListed(each))) {
      const admission = admissionOf(rules, term);
      if (admission?.key === "unwritten copyleft") unwritten.push(term);
      // A license that drew a warning is listed only if a crate cannot do without it.
      else if (admission && !(admission.warns && isAccepted)) successors.set(entryFor(term), admission.key);
    }
    const isKept = (term: Term): boolean => isListed(term) || successors.has(entryFor(term));
    const [first] = unwritten;
    if (first && !isSatisfied(root, isKept) && isSatisfied(root, (term) => isKept(term) || unwritten.includes(term))) {
      const passed = `${nameAndVersion(crate)} (${formatTerm(first)}) passed only since \`copyleft\` is not written`;
      return `${passed}; write copyleft = "allow" or "deny" and run this again`;
    }
  }
  return successors;
}

function entryFor(term: Term): string {
  return formatTerm({ ...term, orLater: false });
}
