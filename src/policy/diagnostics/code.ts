import type { CheckName, Diagnostic, Finding, Severity } from "./diagnostic.ts";

/** The one declaration of a diagnostic code. `deny explain`, the reference page and SARIF rules come from it. */
export interface CodeDeclaration {
  /** Under the default policy. */
  readonly severity: Severity;
  /** The config key that sets the level, as in `bans.multiple-versions`. */
  readonly levelKey?: string;
  /** One sentence. */
  readonly summary: string;
  /** Markdown: when it is raised, why that matters, and what to do. */
  readonly explanation: string;
}

export interface Code extends CodeDeclaration {
  readonly name: string;
  readonly check: CheckName;
}

export interface CheckCodes<Name extends string> {
  readonly all: readonly Code[];
  raise(code: Name, finding: Finding, severity?: Severity): Diagnostic;
}

export function declareCodes<Name extends string>(
  check: CheckName,
  declarations: Readonly<Record<Name, CodeDeclaration>>,
): CheckCodes<Name> {
  return {
    all: Object.entries<CodeDeclaration>(declarations).map(([name, declaration]) => ({ ...declaration, name, check })),
    raise: (code, finding, severity = declarations[code].severity) => ({ code, check, severity, ...finding }),
  };
}
