import { saveChanges } from "../../base/files/save-file.ts";
import { formatPair } from "../../base/toml/format.ts";
import type { CheckOptions } from "../../checks/check.ts";
import { licensesSection } from "../../checks/licenses/config.ts";
import { readConfig } from "../../policy/config/read.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { GraphOptions, Project } from "../../project/graph/project.ts";
import type { JobContext } from "../check/context.ts";
import { draftLicenses } from "./licenses.ts";
import { draftAdvisories, draftBans, draftSources } from "./sections.ts";
import { subjectOf } from "./subject.ts";

const REVIEW = [
  "[review]",
  "# `deny check --since REVISION` looks into the crates that a change brings in. To accept one that it stops:",
  '# accept = [{ crate = "name@1.2.3", reason = "what you read, and why it is fine" }]',
];

/** Writes a first policy that fits the project. The user has yet to decide on the licenses of the `undecided` crates. */
export async function writeFirstPolicy(
  context: JobContext,
  wantedPath: string | undefined,
  options: CheckOptions,
): Promise<{ path: string; project: Project; undecided: readonly Crate[] }> {
  const { path, projects, workspaces } = await subjectOf(context, wantedPath);
  const [project] = projects;
  const licenses = await draftLicenses(projects, readConfig(licensesSection).value);
  const sections = [
    ["# The dependency policy that `deny check` enforces. `deny explain CODE` tells more of each finding."],
    ...(workspaces.length > 0 ? [workspaces] : []),
    draftGraph(project.options),
    await draftAdvisories(projects, options),
    licenses.lines,
    await draftBans(projects),
    await draftSources(projects),
    REVIEW,
  ];
  saveChanges([{ path, before: undefined, after: sections.map((lines) => `${lines.join("\n")}\n`).join("\n") }]);
  return { path, project, undecided: licenses.undecided };
}

/** Records the flags, so that a plain `deny check` sees the crates that the rest was written for. */
function draftGraph(options: GraphOptions): string[] {
  const given = Object.entries({
    workspace: options.workspace,
    targets: options.targets?.map(({ triple }) => triple),
    exclude: options.exclude?.length ? options.exclude : undefined,
    features: options.features,
    "all-features": options.allFeatures,
    "no-default-features": options.noDefaultFeatures,
    "exclude-dev": options.excludeDev,
    "exclude-unpublished": options.excludeUnpublished,
    exact: options.exact,
    host: options.host,
  }).filter(([, value]) => value);
  return [
    "[graph]",
    ...given.map(([key, value]) => formatPair(key, value)),
    ...(options.workspace ? [] : ["# workspace = true # also check the other members"]),
    ...(options.allFeatures ? [] : ["# all-features = true # also check what optional features bring in"]),
    ...(options.targets ? [] : ['# targets = ["x86_64-unknown-linux-gnu"] # check only what these platforms need']),
  ];
}
