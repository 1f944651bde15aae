import { basename } from "node:path";
import semver from "semver";
import type { ProjectSpec } from "./project.ts";
import { CRATES_IO, type CrateSpec, type DependencyTable, declarationsOf, versionOf } from "./project-packages.ts";

type Declaration = ReturnType<typeof declarationsOf>[number];

function fits(spec: CrateSpec, requirement: unknown) {
  const range = String(requirement)
    .split(",")
    .map((part) => part.trim().replace(/^(?=\d[^*]*$)/, "^"));
  return requirement === undefined || semver.satisfies(versionOf(spec), range.join(" "));
}

function comesFrom({ source = CRATES_IO }: CrateSpec, entry: Declaration["entry"]) {
  if (!entry.git)
    return source.replace("registry+", "") === (entry["registry-index"] ?? CRATES_IO.replace("registry+", ""));
  const reference = ["branch", "tag", "rev"].filter((key) => entry[key]).map((key) => `?${key}=${entry[key]}`);
  return decodeURIComponent(source).startsWith(`git+${entry.git}${reference.join("")}#`);
}

/** Picks the highest fitting version of each dependency. It knows nothing of Cargo's backtracking. */
function finderFor(spec: ProjectSpec) {
  const { members = [], outside = [], crates = [] } = spec;
  const local = new Set<CrateSpec>([...members, ...outside]);
  const localByName = new Map([...local].map((candidate) => [candidate.name, candidate]));
  const cratesByName = new Map<string, CrateSpec[]>();
  for (const crate of crates) cratesByName.set(crate.name, [...(cratesByName.get(crate.name) ?? []), crate]);
  const patchTables = Object.values((spec.tables?.patch ?? {}) as Record<string, DependencyTable>);
  const direct = ({ name, entry }: Declaration) =>
    entry.path
      ? (localByName.get(name) ?? localByName.get(basename(String(entry.path))))
      : (cratesByName.get(name) ?? [])
          .filter((crate) => comesFrom(crate, entry) && fits(crate, entry.version))
          .sort((a, b) => semver.rcompare(versionOf(a), versionOf(b)))[0];
  const patches = patchTables
    .flatMap((dependencies) => declarationsOf({ name: "", dependencies }))
    .flatMap((entry) => direct(entry) ?? []);
  const find = (declaration: Declaration) => {
    const { name, entry } = declaration;
    const patch = patches.find((candidate) => !entry.path && candidate.name === name && fits(candidate, entry.version));
    const found = patch ?? direct(declaration);
    if (!found) throw new Error(`the project has no package for ${name} ${JSON.stringify(entry)}`);
    return found;
  };

  return { find, patches, local };
}

/** What a feature value asks of the dependency that a declaration leads to. */
function askedOf({ features, defaults }: Declaration, forwarded: string | undefined) {
  return ["", ...features, ...(defaults ? ["default"] : []), ...(forwarded ? [forwarded] : [])];
}

/** The packages that are needed with all features of all members on. The value "" stands for a package itself. */
function lockedPackages(spec: ProjectSpec, find: (declaration: Declaration) => CrateSpec) {
  const { members = [] } = spec;
  const locked = new Map<CrateSpec, { features: Set<string>; dependencies: Set<CrateSpec> }>();
  const memberSet = new Set(members);
  const declarations = (owner: CrateSpec) =>
    declarationsOf(owner, spec.workspace?.dependencies as DependencyTable).filter(
      ({ kind }) => kind !== "dev" || memberSet.has(owner),
    );
  const pending = members.flatMap((member) =>
    ["", ...Object.keys(member.features ?? {})].map((value): [CrateSpec, string] => [member, value]),
  );
  for (const [owner, value] of pending) {
    const entry = locked.get(owner) ?? { features: new Set(), dependencies: new Set() };
    if (entry.features.has(value)) continue;
    locked.set(owner, entry);
    entry.features.add(value);
    const [key, forwarded] = value.replace(/^dep:|\?/g, "").split("/");
    const listed = Object.hasOwn(owner.features ?? {}, value) ? owner.features[value] : undefined;
    pending.push(...(listed ?? []).map((next): [CrateSpec, string] => [owner, next]));
    const isUsed = (declaration: Declaration) =>
      value === "" ? !declaration.entry.optional || memberSet.has(owner) : !listed && declaration.key === key;
    for (const declaration of declarations(owner).filter(isUsed)) {
      const target = find(declaration);
      entry.dependencies.add(target);
      const asked = askedOf(declaration, forwarded);
      pending.push(...asked.map((next): [CrateSpec, string] => [target, next]));
      if (forwarded && !value.includes("?") && declaration.entry.optional) pending.push([owner, key]);
    }
  }
  return locked;
}

export function lockfileFor(spec: ProjectSpec, checksums: Map<CrateSpec, string>) {
  const { find, patches, local } = finderFor(spec);
  const locked = lockedPackages(spec, find);
  const sourceOf = (owner: CrateSpec) => (local.has(owner) ? undefined : (owner.source ?? CRATES_IO));
  const idOf = (owner: CrateSpec) => {
    const source = sourceOf(owner)?.replace(/#.*/, "");
    return `${owner.name} ${versionOf(owner)}${source ? ` (${source})` : ""}`;
  };
  const section = (header: string, owner: CrateSpec, dependencies: string[]) => {
    const fields = {
      name: owner.name,
      version: versionOf(owner),
      source: sourceOf(owner),
      checksum: checksums.get(owner),
    };
    const lines = Object.entries(fields).flatMap(([key, value]) => (value ? [`${key} = "${value}"\n`] : []));
    const list =
      dependencies.length > 0 ? `dependencies = [\n${dependencies.map((id) => ` "${id}",\n`).join("")}]\n` : "";
    return `\n[[${header}]]\n${lines.join("")}${list}`;
  };
  const packages = [...locked].sort(([a], [b]) => (idOf(a) < idOf(b) ? -1 : 1));
  return [
    "version = 4\n",
    ...packages.map(([owner, { dependencies }]) => section("package", owner, [...dependencies].map(idOf).sort())),
    ...patches.filter((patch) => !locked.has(patch)).map((patch) => section("patch.unused", patch, [])),
  ].join("");
}
