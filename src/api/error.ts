import type { Diagnostic } from "./types.ts";

/** The run could not be completed, so there is no verdict. The command exits with 64 in the same cases. */
export class DenyError extends Error {
  override readonly name: "DenyError" = "DenyError";
  /** These are the causes, each with its place and next step: every error in the policy, or else just one. */
  readonly diagnostics: readonly Diagnostic[];

  constructor(message: string, diagnostics: readonly Diagnostic[]) {
    super(message);
    this.diagnostics = diagnostics;
  }
}
