import type { Expression, Licensee } from "../../../evidence/spdx/expression.ts";
import type { Diagnostic } from "../../../policy/diagnostics/diagnostic.ts";
import type { Crate } from "../../../project/graph/crate.ts";
import type { Project } from "../../../project/graph/project.ts";
import type { ProjectRequest } from "../../check/open-project.ts";
import type { Document, ScanOptions } from "../scan/inventory.ts";

/** A text that a clarification names, and the licenses that it says the text is for. */
export interface PinnedText extends Document {
  readonly expression: Expression;
}

/** What a policy says of one crate that is to be listed. */
export interface Ruling {
  readonly crate: Crate;
  /** Most preferred first. */
  readonly accepted: readonly Licensee[];
  /** In place of what the crate says. */
  readonly expression?: Expression | undefined;
  readonly pinnedTexts?: readonly PinnedText[] | undefined;
  /** Files that hold its license, by the policy's word. */
  readonly namedPaths?: readonly string[] | undefined;
  /** Whether a file with several licenses counts as those, not as the one that it resembles most. */
  readonly splitsFiles?: boolean;
}

export interface Rulings {
  readonly rulings: readonly Ruling[];
  readonly diagnostics: readonly Diagnostic[];
}

/** What attribution takes from an `about.toml` or a `deny.toml`. */
export interface AttributionPolicy {
  readonly scan: ScanOptions;
  readonly warnings: readonly Diagnostic[];
  /** How to accept one more license. */
  readonly acceptRemedy: string;
  openProject(request: ProjectRequest): Promise<Project>;
  /** Under `isStrict`, a clarification that no longer matches is an error. */
  rule(project: Project, isStrict: boolean): Promise<Rulings>;
}

export const DEFAULT_THRESHOLD = 0.8;
