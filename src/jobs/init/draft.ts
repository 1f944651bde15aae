import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { Failure } from "../../base/failure.ts";
import { saveChanges } from "../../base/files/save-file.ts";
import { formatPair } from "../../base/toml/format.ts";
import type { CheckOptions } from "../../checks/check.ts";
import { licensesSection } from "../../checks/licenses/config.ts";
import { discover } from "../../policy/config/discover.ts";
import { readConfig } from "../../policy/config/read.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { GraphOptions, Project } from "../../project/graph/project.ts";
import { type JobContext, projectOf } from "../check/context.ts";
import { draftLicenses } from "./licenses.ts";
import { draftAdvisories, draftBans, draftSources } from "./sections.ts";

const REVIEW = [
  "[review]",
  "# `deny check --since REVISION` looks into the crates that a change brings in. To accept one that it stops:",
  '# accept = [{ crate = "name@1.2.3", reason = "what you read, and why it is fine" }]',
];

/** Opens all members with all their features, unless the request chooses among them or starts in one member. */
async function projectToFit(context: JobContext): Promise<Project> {
  const { workspace, allFeatures, features, noDefaultFeatures } = context.request();
  const widest = { allFeatures: allFeatures || (!features?.length && !noDefaultFeatures) };
  const project = await projectOf(context, undefined, { ...widest, workspace: true });
  const isAtTop = project.workspace.manifestPath === project.workspace.file.path;
  return isAtTop || workspace ? project : projectOf(context, undefined, widest);
}

/** Writes a first policy that fits the project. The user has yet to decide on the licenses of the `undecided` crates. */
export async function writeFirstPolicy(
  context: JobContext,
  wantedPath: string | undefined,
  options: CheckOptions,
): Promise<{ path: string; project: Project; undecided: readonly Crate[] }> {
  const path = freePath(context.environment.cwd, dirname(context.request().manifestPath), wantedPath);
  const project = await projectToFit(context);
  const licenses = await draftLicenses(project, readConfig(licensesSection).value);
  const sections = [
    ["# The dependency policy that `deny check` enforces. `deny explain CODE` tells more of each finding."],
    draftGraph(project.options),
    await draftAdvisories(project, options),
    licenses.lines,
    await draftBans(project),
    await draftSources(project),
    REVIEW,
  ];
  saveChanges([{ path, before: undefined, after: sections.map((lines) => `${lines.join("\n")}\n`).join("\n") }]);
  return { path, project, undecided: licenses.undecided };
}

/** A policy further up counts too, since a new file would silently take its place. */
function freePath(cwd: string, directory: string, wanted: string | undefined): string {
  const path = wanted === undefined ? join(directory, "deny.toml") : resolve(cwd, wanted);
  const existing = wanted === undefined ? discover(directory, "deny.toml")?.path : existsSync(path) && path;
  if (!existing) return path;
  throw new Failure(`there is a policy already: ${existing}`, {
    remedy: "edit that one, or name another file, as in `deny init new.toml`",
  });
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
