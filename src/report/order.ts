import type { Diagnostic, Severity } from "../policy/diagnostics/diagnostic.ts";

const URGENCY: Readonly<Record<Severity, number>> = { help: 0, note: 1, warning: 2, bug: 3, error: 4 };

/** Old findings before new ones, then by rising severity: the end of the output is where people look. */
export function mostUrgentLast(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.toSorted(
    (a, b) => Number(b.isOld ?? false) - Number(a.isOld ?? false) || URGENCY[a.severity] - URGENCY[b.severity],
  );
}

export function mostUrgentFirst(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.toSorted(
    (a, b) => Number(a.isOld ?? false) - Number(b.isOld ?? false) || URGENCY[b.severity] - URGENCY[a.severity],
  );
}
