import type { Place } from "../../base/place.ts";
import type { Diagnostic, Finding } from "../diagnostics/diagnostic.ts";
import type { ConfigCode } from "./codes.ts";

export interface ProblemDetails extends Omit<Finding, "message"> {
  readonly code?: ConfigCode;
  /** This text stands beside the place. Further places go in `labels`. */
  readonly label?: string;
}

/** Collects all that is wrong with a config, so that one run reports all of it. */
export class Problems {
  readonly diagnostics: Diagnostic[] = [];

  get hasErrors(): boolean {
    return this.diagnostics.some(({ severity }) => severity === "error");
  }

  /** A shape can return this call's result to say that it has no value. */
  error(place: Place, message: string, details: ProblemDetails = {}): undefined {
    this.add("error", place, message, details);
  }

  warn(place: Place, message: string, details: ProblemDetails = {}): void {
    this.add("warning", place, message, details);
  }

  private add(severity: "error" | "warning", place: Place, message: string, details: ProblemDetails): void {
    const { code, label = "", labels = [], ...rest } = details;
    const all = [{ place, message: label }, ...labels];
    this.diagnostics.push({ ...rest, message, labels: all, code, severity, check: undefined });
  }
}
