import type { CheckName, Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import type { CheckStats } from "../../report/report.ts";

const EXIT_BITS: Readonly<Record<CheckName, number>> = {
  advisories: 1,
  bans: 2,
  licenses: 4,
  sources: 8,
  vet: 16,
  review: 32,
};

/** The run could not be completed. No set of failed checks adds up to this. */
export const INCOMPLETE = 64;

export function statsOf(checks: readonly CheckName[], diagnostics: readonly Diagnostic[]): CheckStats[] {
  return checks.map((check) => {
    const own = diagnostics.filter((diagnostic) => diagnostic.check === check && !diagnostic.isOld);
    const count = (wanted: Diagnostic["severity"]): number => own.filter(({ severity }) => severity === wanted).length;
    return { check, errors: count("error"), warnings: count("warning"), notes: count("note"), helps: count("help") };
  });
}

/** Sets one bit for each check with an error. */
export function exitCodeOf(stats: readonly CheckStats[]): number {
  return stats.reduce((code, { check, errors }) => (errors > 0 ? code | EXIT_BITS[check] : code), 0);
}
