import { type Diagnostic, type Level, severityOf } from "../../policy/diagnostics/diagnostic.ts";
import { aboutUse } from "../../policy/diagnostics/identity.ts";
import { nameAndVersion } from "../../policy/diagnostics/labels.ts";
import type { GitSource } from "../../project/cargo/source.ts";
import type { Project } from "../../project/graph/project.ts";
import { sourcesCodes } from "./codes.ts";
import { GIT_SPECS, type SourcesConfig } from "./config.ts";
import { sourceLabels } from "./source-labels.ts";

export function checkGitSpecs({ graph, workspace }: Project, { requiredGitSpec, places }: SourcesConfig): Diagnostic[] {
  const place = places.requiredGitSpec;
  if (!place) return [];
  return graph.crates.flatMap((crate) => {
    if (crate.source.kind !== "git") return [];
    const { reference, commit = "COMMIT" } = crate.source;
    const spec = reference.kind === "default" ? "any" : reference.kind;
    if (GIT_SPECS.indexOf(spec) >= GIT_SPECS.indexOf(requiredGitSpec)) return [];
    const follows = reference.kind === "default" ? "the default branch" : `the ${reference.kind} '${reference.name}'`;
    return sourcesCodes.raise("git-source-underspecified", {
      message: `${nameAndVersion(crate)} follows ${follows}, but at least a ${requiredGitSpec} is required`,
      identity: aboutUse(crate),
      subjects: [{ crate }],
      labels: [...sourceLabels(crate, workspace, "too loose"), { place, message: "required here" }],
      remedy: `pin it, for example to the locked commit with rev = "${commit}"`,
    });
  });
}

export function checkMovingRevs({ graph, workspace }: Project, level: Level): Diagnostic[] {
  if (level === "allow") return [];
  return graph.crates.flatMap((crate) => {
    const { source } = crate;
    if (source.kind !== "git" || source.reference.kind !== "rev" || isCommit(source.reference.name, source)) return [];
    const finding = {
      message: `the rev '${source.reference.name}' of ${nameAndVersion(crate)} is a reference that can move, not a commit`,
      identity: aboutUse(crate),
      subjects: [{ crate }],
      labels: sourceLabels(crate, workspace, "can move"),
      remedy: `pin it to the locked commit with rev = "${source.commit ?? "COMMIT"}"`,
    };
    return sourcesCodes.raise("moving-git-rev", finding, severityOf(level));
  });
}

/** A branch may be named `cafe` or `2024`, so a short id must also be the start of the commit that it led to. */
function isCommit(rev: string, { commit }: GitSource): boolean {
  if (/^(?:[0-9a-f]{40}|[0-9a-f]{64})$/i.test(rev)) return true;
  return /^[0-9a-f]{4,}$/i.test(rev) && (commit?.startsWith(rev.toLowerCase()) ?? true);
}
