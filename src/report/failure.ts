import type { Failure } from "../base/failure.ts";
import type { Diagnostic } from "../policy/diagnostics/diagnostic.ts";

export function diagnosticOf({ message, place, notes, remedy }: Failure): Diagnostic {
  const labels = place && [{ place, message: "" }];
  return { severity: "error", code: undefined, check: undefined, message, labels, notes, remedy };
}
