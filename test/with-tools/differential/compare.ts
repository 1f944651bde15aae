import { rmSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "smol-toml";
import type { Package } from "../../../src/project/cargo/package.ts";
import { loadProject, loadResolution } from "../../../src/project/graph/load-project.ts";
import { cratesWithout, directDependents } from "../../../src/project/graph/queries.ts";
import { environmentFor } from "../../support/environment.ts";
import { makeProject, type TestProject } from "../../support/project.ts";
import { cratesOf, type JsonDiagnostic, runProgram, withDiagnostics } from "../../support/run.ts";
import { writeFiles } from "../../support/scratch.ts";
import type { Scenario } from "./generate.ts";

const idOf = ({ name, version }: Pick<Package, "name" | "version">) => `${name}@${version}`;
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
  const project = makeProject(scenario.project);
  rmSync(join(project.directory, "Cargo.lock"));
  await cargo(project, ["generate-lockfile", "--offline"]);
  return project;
}

/** Packages, features and edges, by us and by `cargo metadata`. */
export async function againstMetadata(project: TestProject, scenario: Scenario) {
  const metadata = JSON.parse(await cargo(project, ["metadata", "--format-version=1", ...cargoFlags(scenario)]));
  const ids = new Map(metadata.packages.map((entry) => [entry.id, idOf(entry)]));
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
    `${idOf(from)} has ${sorted(from.enabledFeatures)}`,
    ...from.links.flatMap(({ to, declarations }) =>
      declarations.map(({ kind, target }) => `${idOf(from)} > ${idOf(to)} ${kind} ${target ?? null}`),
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
