import type { Diagnostic, Finding } from "../../policy/diagnostics/diagnostic.ts";

/** Attribution is no check, so what it finds has no code and no level that a policy could change. */
export function problem(severity: "error" | "warning", finding: Finding): Diagnostic {
  return { ...finding, severity, code: undefined, check: undefined };
}
