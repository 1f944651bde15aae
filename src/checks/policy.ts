import { graphSection } from "../policy/config/graph.ts";
import { bases } from "../policy/config/inherit.ts";
import { movedFields } from "../policy/config/retired.ts";
import { sbomSection } from "../policy/config/sbom.ts";
import { count, type ValueOf } from "../policy/config/shape.ts";
import { defaulted, optional, table } from "../policy/config/table.ts";
import { workspacesSection } from "../policy/config/workspaces.ts";
import { advisoriesSection } from "./advisories/config.ts";
import { bansSection } from "./bans/config.ts";
import { licensesSection } from "./licenses/config.ts";
import { reviewSection } from "./review/config.ts";
import { sourcesSection } from "./sources/config.ts";
import { vetSection } from "./vet/config.ts";

const outputSection = table({
  featureDepth: defaulted(count, 1, "How many levels of an inclusion tree show features, in findings about features."),
});

const sections = {
  extends: optional(
    bases,
    "Policies to build on, each overriding those before it: paths from this file, or pinned URLs.",
  ),
  workspaces: optional(
    workspacesSection,
    "Which workspaces of the repository are checked. With this table, even an empty one, `--all-workspaces` is the default.",
  ),
  graph: defaulted(graphSection, {}, "Which crates are checked."),
  output: defaulted(outputSection, {}, "How findings are shown."),
  advisories: defaulted(advisoriesSection, {}, "Security advisories and yanked versions."),
  bans: defaulted(bansSection, {}, "Which crates, versions, features and build scripts may be used."),
  licenses: defaulted(licensesSection, {}, "Which licenses are accepted."),
  sources: defaulted(sourcesSection, {}, "Which registries and repositories crates may come from."),
  sbom: defaulted(sbomSection, {}, "What `deny sbom` cannot learn from the crates."),
  vet: optional(vetSection, "Code audits. With this table, even an empty one, a plain `deny check` includes `vet`."),
  review: optional(
    reviewSection,
    "What a change brings in. With this table, even an empty one, `deny check --since` includes `review`.",
  ),
};

/** Declares all of `deny.toml`. */
export const policyShape = table<typeof sections>({ ...sections, ...movedFields() });

export type Policy = ValueOf<typeof policyShape>;
