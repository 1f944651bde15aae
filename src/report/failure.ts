import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import type { Failure } from "../failure.ts";

export function diagnosticOf({ message, place, notes, remedy }: Failure): Diagnostic {
  const labels = place && [{ place, message: "" }];
  return { severity: "error", code: undefined, check: undefined, message, labels, notes, remedy };
}
