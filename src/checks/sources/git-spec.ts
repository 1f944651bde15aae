import { nameAndVersion } from "../../policy/diagnostics/crate-labels.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { aboutUse } from "../../policy/diagnostics/identity.ts";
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
