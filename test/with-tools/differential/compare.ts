import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { stringify } from "smol-toml";
import type { Package } from "../../../src/project/cargo/package.ts";
import { loadProject, loadResolution } from "../../../src/project/graph/load-project.ts";
import { cratesWithout, directDependents } from "../../../src/project/graph/queries.ts";
import { environmentFor } from "../../support/environment.ts";
import { makeRepository } from "../../support/git-server.ts";
import { type ProjectSpec, projectAt, type TestProject, workspaceFiles } from "../../support/project.ts";
import { sourceFiles } from "../../support/project-packages.ts";
import { crateSources } from "../../support/project-registry.ts";
import { cratesOf, type JsonDiagnostic, runProgram, withDiagnostics } from "../../support/run.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";
import { GIT, type Scenario } from "./generate.ts";

const idOf = ({ name, version }: Pick<Package, "name" | "version">) => `${name}@${version}`;
const fullIdOf = (crate: Package) => `${idOf(crate)} ${crate.source.kind === "path" ? "path" : crate.source.id}`;
const sorted = (lines: Iterable<string>) => [...new Set(lines)].sort();
const flag = (name: string, isSet: unknown) => (isSet ? [name] : []);

function cargoFlags({ options }: Scenario) {
  return [
    "--frozen",
    `--manifest-path=${options.manifestPath ?? "Cargo.toml"}`,
    ...flag("--all-features", options.allFeatures),
    ...flag("--no-default-features", options.noDefaultFeatures),
    ...(options.features ?? []).map((name) => `--features=${name}`),
  ];
}

async function cargo(project: TestProject, args: string[]) {
  const { status, stdout, stderr } = await runProgram("cargo", args, project);
  if (status !== 0) throw new Error(`cargo ${args.join(" ")}: ${stderr}`);
  return stdout;
}

/** The scenario on disk, with a lockfile that Cargo wrote. */
export async function prepare(scenario: Scenario) {
  let text = JSON.stringify(scenario.project);
  const count = scenario.project.crates?.length ?? 0;
  // A crate depends only on earlier ones, whose repositories are known by then.
  for (let index = 0; index < count; index++) {
    const crate = JSON.parse(text).crates[index];
    if (crate.source !== GIT) continue;
    const url = pathToFileURL(makeRepository(sourceFiles(crate)).directory).href;
    text = text.replaceAll(`GIT/${crate.name}-${crate.version}`, url);
  }
  const spec: ProjectSpec = JSON.parse(text);
  const { files } = crateSources((spec.crates ?? []).filter(({ source }) => source !== GIT));
  const project = projectAt(scratch({ ...files, ...workspaceFiles(spec), ...spec.files }));
  // The registries are folders and the repositories are `file:` URLs, so this needs no network.
  await cargo(project, ["generate-lockfile"]);
  // Cargo lists the unused patches of several tables in a random order, and then refuses its own lockfile.
  const lockfile = readFileSync(join(project.directory, "Cargo.lock"), "utf8");
  const surplus = [...lockfile.matchAll(/\[\[patch\.unused]]\nname = "(.*)"/g)].slice(1);
  for (const [, name] of surplus) for (const table of Object.values(spec.tables?.patch ?? {})) delete table[name];
  writeFiles(project.directory, workspaceFiles(spec));
  if (surplus.length > 0) await cargo(project, ["generate-lockfile"]);
  return project;
}

/** Packages, features and edges, by us and by `cargo metadata`. */
export async function againstMetadata(project: TestProject, scenario: Scenario) {
  const metadata = JSON.parse(await cargo(project, ["metadata", "--format-version=1", ...cargoFlags(scenario)]));
  const ids = new Map(
    metadata.packages.map((entry) => [entry.id, `${idOf(entry)} ${entry.source?.split("#")[0] ?? "path"}`]),
  );
  const theirs = metadata.resolve.nodes.flatMap(({ id, features, deps }) => [
    `${ids.get(id)} has ${sorted(features)}`,
    ...deps.flatMap(({ pkg, dep_kinds }) =>
      dep_kinds.map(({ kind, target }) => `${ids.get(id)} > ${ids.get(pkg)} ${kind ?? "normal"} ${target}`),
    ),
  ]);
  const { resolution } = await loadResolution(environmentFor(project), {
    ...scenario.options,
    locked: true,
    offline: true,
  });
  const ours = resolution.packages.flatMap((from) => [
    `${fullIdOf(from)} has ${sorted(from.enabledFeatures)}`,
    ...from.links.flatMap(({ to, declarations }) =>
      declarations.map(({ kind, target }) => `${fullIdOf(from)} > ${fullIdOf(to)} ${kind} ${target ?? null}`),
    ),
  ]);
  return { ours: sorted(ours), theirs: sorted(theirs) };
}

function describeFinding(diagnostic: JsonDiagnostic) {
  const [id] = cratesOf(diagnostic);
  const parents = diagnostic.graphs?.[0]?.parents ?? [];
  if (diagnostic.code === "not-allowed")
    return [`${id} < ${sorted(parents.flatMap(({ Krate }) => (Krate ? [idOf(Krate)] : [])))}`];
  return diagnostic.code === "skipped" ? [`${id} is not only for dev`] : [];
}

/** Crates, dependents and the set without dev-dependencies, by us and by cargo-deny. Undefined if cargo-deny crashes. */
export async function againstCargoDeny(project: TestProject, scenario: Scenario) {
  const { options } = scenario;
  const { crates = [], members = [] } = scenario.project;
  const skip = sorted(["app", ...[...crates, ...members].map(({ name }) => name)]);
  writeFiles(project.directory, { "deny.toml": stringify({ bans: { allow: ["nothing"], skip } }) });
  const flags = [
    ...cargoFlags(scenario),
    ...flag("--workspace", options.workspace),
    ...flag("--exclude-dev", options.excludeDev),
    ...flag("--exclude-unpublished", options.excludeUnpublished),
    ...(options.exclude ?? []).map((name) => `--exclude=${name}`),
    ...(options.targets ?? []).map(({ triple }) => `--target=${triple}`),
  ];
  const ran = await runProgram(
    "cargo-deny",
    [...flags, "--config=deny.toml", "-Linfo", "--format=json", "check", "bans"],
    project,
  );
  if (ran.status === 101) return undefined;
  const { graph } = await loadProject(environmentFor(project), { ...options, locked: true, offline: true });
  const ours = [
    ...graph.crates.map(
      (crate) => `${idOf(crate)} < ${sorted(directDependents(crate).map((dependent) => idOf(dependent.crate)))}`,
    ),
    ...[...cratesWithout(graph, "dev")].map((crate) => `${idOf(crate)} is not only for dev`),
  ];
  return { ours: sorted(ours), theirs: sorted(withDiagnostics(ran).diagnostics.flatMap(describeFinding)) };
}

/** Crates and features for one target, by us under `exact` and by `cargo tree`. */
export async function againstTree(project: TestProject, scenario: Scenario) {
  const { targets, excludeDev, workspace } = scenario.options;
  const target = targets?.[0] ?? { triple: "x86_64-pc-windows-msvc", features: [] };
  const tree = await cargo(project, [
    "tree",
    ...cargoFlags(scenario),
    ...flag("--workspace", workspace),
    `--target=${target.triple}`,
    `--edges=normal,build${excludeDev ? "" : ",dev"}`,
    "--prefix=none",
    "--no-dedupe",
    "--format={p}|{f}",
  ]);
  const describe = (id: string, features: Iterable<string>) => [
    id,
    ...[...features].map((feature) => `${id} has ${feature}`),
  ];
  const theirs = [...tree.matchAll(/^(\S+) v([^\s|]+).*\|(\S*)/gm)].flatMap(([, name, version, features]) =>
    describe(idOf({ name, version }), features.split(",").filter(Boolean)),
  );
  const options = { ...scenario.options, exclude: [], excludeUnpublished: false, targets: [target] };
  const { graph } = await loadProject(environmentFor(project), {
    ...options,
    exact: true,
    locked: true,
    offline: true,
  });
  return {
    ours: sorted(graph.crates.flatMap((crate) => describe(idOf(crate), crate.enabledFeatures))),
    theirs: sorted(theirs),
  };
}
