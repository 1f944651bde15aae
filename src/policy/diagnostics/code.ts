import type { CheckName, Diagnostic, RuleFinding, Severity } from "./diagnostic.ts";

/**
 * Each diagnostic code is declared once. `deny explain`, the reference page and SARIF rules come from the declaration.
 */
export interface CodeDeclaration {
  /** The code has this severity under the default policy. */
  readonly severity: Severity;
  /** The code means that something was not read, and so not checked. `--since` never excuses it, and `fix` never acts on it. */
  readonly couldNotCheck?: true;
  /** This config key sets the level, as in `bans.multiple-versions`. */
  readonly levelKey?: string;
  /** The summary is one sentence. */
  readonly summary: string;
  /** This Markdown says when the code is raised, why that matters, and what to do. */
  readonly explanation: string;
}

/** `deny explain` and the reference say this of a code with `couldNotCheck`. */
export const COULD_NOT_CHECK =
  "This code means that something could not be checked. `--since` never calls it old, and `deny fix` does not act on it.";

export interface Code extends CodeDeclaration {
  readonly name: string;
  readonly check: CheckName;
}

export interface CheckCodes<Name extends string> {
  readonly all: readonly Code[];
  raise(code: Name, finding: RuleFinding, severity?: Severity): Diagnostic;
}

export function declareCodes<Name extends string>(
  check: CheckName,
  declarations: Readonly<Record<Name, CodeDeclaration>>,
): CheckCodes<Name> {
  return {
    all: Object.entries<CodeDeclaration>(declarations).map(([name, declaration]) => ({ ...declaration, name, check })),
    raise: (code, finding, severity = declarations[code].severity) => ({
      code,
      check,
      severity,
      ...finding,
      ...((declarations[code].couldNotCheck || finding.couldNotCheck) && { couldNotCheck: true, edits: [] }),
    }),
  };
}
