import type { Expression, Licensee } from "../../../evidence/licenses/spdx/expression.ts";
import type { Document, ScanOptions } from "../../../evidence/licenses/texts/results.ts";
import type { Diagnostic } from "../../../policy/diagnostics/diagnostic.ts";
import type { Crate } from "../../../project/graph/crate.ts";
import type { Project } from "../../../project/graph/project.ts";
import type { ProjectRequest } from "../../check/open-project.ts";

/** A text that a clarification names, and the licenses that it says the text is for. */
export interface PinnedText extends Document {
  readonly expression: Expression;
}

/** What a policy says of one crate that is to be listed. */
export interface CrateAttributionPolicy {
  readonly crate: Crate;
  /** The most preferred license comes first. */
  readonly accepted: readonly Licensee[];
  /** Replaces the crate's own license field. */
  readonly expression?: Expression | undefined;
  /** Whether `expression` is the policy's word on the whole crate, with all that it bundles. */
  readonly isClarified?: boolean;
  readonly pinnedTexts?: readonly PinnedText[] | undefined;
  /** The files that the policy says hold the crate's license. */
  readonly namedPaths?: readonly string[] | undefined;
  /** Whether a file with several licenses counts as those, not as the one that it resembles most. */
  readonly splitsFiles?: boolean;
}

export interface AppliedPolicy {
  readonly cratePolicies: readonly CrateAttributionPolicy[];
  readonly diagnostics: readonly Diagnostic[];
}

/** What attribution takes from an `about.toml` or a `deny.toml`. */
export interface AttributionPolicy {
  readonly scan: ScanOptions;
  readonly warnings: readonly Diagnostic[];
  /** Whether the licenses of what crates build in are included without a request. */
  readonly includesBundled?: boolean;
  /** How to accept one more license. */
  readonly acceptRemedy: string;
  openProject(request: ProjectRequest): Promise<Project>;
  /** Under `isStrict`, a clarification that no longer matches is an error. */
  applyTo(project: Project, isStrict: boolean): Promise<AppliedPolicy>;
}

export const DEFAULT_THRESHOLD = 0.8;
