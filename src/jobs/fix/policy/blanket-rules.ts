import type { TomlTable } from "../../../base/toml/parse.ts";
import { isCopyleft, isFsfLibre } from "../../../evidence/licenses/spdx/classes.ts";
import { isProblem, type Licensee, parseLicensee, type Term } from "../../../evidence/licenses/spdx/expression.ts";
import { withoutGnuSuffix } from "../../../evidence/licenses/spdx/ids.ts";
import { isOsiApproved } from "../../../evidence/licenses/spdx/names.ts";
import { covers } from "../../../evidence/licenses/spdx/satisfaction.ts";
import type { Level } from "../../../policy/diagnostics/diagnostic.ts";

const APPROVALS = ["neither", "either", "both", "osi", "fsf", "osi-only", "fsf-only"];
const LEVELS: readonly Level[] = ["allow", "warn", "deny"];

/** Before version 0.16, cargo-deny judged a license that `allow` did not list by these keys. */
export interface BlanketRules {
  readonly denied: readonly Licensee[];
  /** Unless it was written, it let copyleft licenses in with a warning. */
  readonly copyleft: Level | undefined;
  readonly approval: string;
  readonly otherwise: Level;
  readonly unlicensed: Level;
}

export interface Admission {
  readonly key: "copyleft" | "allow-osi-fsf-free" | "default" | "unwritten copyleft";
  readonly warns: boolean;
}

/** Gives undefined if one of the keys has a value that it never took. */
export function readBlanketRules(table: TomlTable): BlanketRules | undefined {
  const levelOf = (key: string): Level | undefined => LEVELS.find((level) => level === (table[key] ?? "deny"));
  const [copyleft, otherwise, unlicensed] = ["copyleft", "default", "unlicensed"].map(levelOf);
  const approval = APPROVALS.find((word) => word === (table["allow-osi-fsf-free"] ?? "neither"));
  const denied = licenseesIn(table.deny ?? []);
  if (!copyleft || !otherwise || !unlicensed || !denied || !approval) return undefined;
  const written = table.copyleft === undefined ? undefined : copyleft;
  return { denied, copyleft: written, approval, otherwise, unlicensed };
}

function licenseesIn(list: unknown): Licensee[] | undefined {
  if (!Array.isArray(list)) return undefined;
  const parsed = list.map((item) => parseLicensee(String(item)));
  const valid = parsed.filter((each): each is Licensee => !isProblem(each));
  return valid.length === list.length ? valid : undefined;
}

/** Tells whether a key that is written lets in anything that `allow` does not. */
export function isLenient({ copyleft = "deny", approval, otherwise, unlicensed }: BlanketRules): boolean {
  return approval !== "neither" || [copyleft, otherwise, unlicensed].some((level) => level !== "deny");
}

/** `GPL-3.0` stood for its `-only` and `-or-later` forms too. */
function isDenied({ denied }: BlanketRules, term: Term): boolean {
  const isSame = ({ id, exception }: Licensee): boolean =>
    withoutGnuSuffix(id) === withoutGnuSuffix(term.id) && exception === term.exception;
  return denied.some((license) => covers(license, term) || isSame(license));
}

/** Finds the key that let a license in. The keys are asked in cargo-deny's order. */
export function admissionOf(rules: BlanketRules, term: Term): Admission | undefined {
  if (isDenied(rules, term)) return undefined;
  if (!isCopyleft(term.id)) return byApproval(rules, term);
  if (rules.copyleft === undefined) return byApproval(rules, term) ?? { key: "unwritten copyleft", warns: true };
  return atLevel("copyleft", rules.copyleft);
}

function byApproval({ approval, otherwise }: BlanketRules, { id }: Term): Admission | undefined {
  const isApproved = approves(approval, isOsiApproved(id), isFsfLibre(id));
  if (isApproved === undefined) return atLevel("default", otherwise);
  return isApproved ? { key: "allow-osi-fsf-free", warns: false } : undefined;
}

/** Gives true to let a license in, false to refuse it, and undefined to leave it to `default`. */
function approves(approval: string, isOsi: boolean, isFsf: boolean): boolean | undefined {
  if (approval === "osi-only") return isOsi ? !isFsf : undefined;
  if (approval === "fsf-only") return isFsf ? !isOsi : undefined;
  return { either: isOsi || isFsf, both: isOsi && isFsf, osi: isOsi, fsf: isFsf }[approval] || undefined;
}

function atLevel(key: Admission["key"], level: Level): Admission | undefined {
  return level === "deny" ? undefined : { key, warns: level === "warn" };
}
