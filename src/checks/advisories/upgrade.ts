import type { Edit } from "../../policy/diagnostics/diagnostic.ts";
import type { Dependency } from "../../project/cargo/package.ts";
import { formatRequirement, parseRequirement, satisfies } from "../../project/cargo/requirement.ts";
import { isSameSource } from "../../project/cargo/source.ts";
import { parseVersion } from "../../project/cargo/version.ts";
import type { Crate } from "../../project/graph/crate.ts";
import { directDependents } from "../../project/graph/queries.ts";
import type { CrateStore, Release } from "../../project/registry/crate-store.ts";

/** A declaration that admits none of the versions wanted. */
interface Blocker {
  readonly dependent: Crate;
  readonly declaration: Dependency;
}

export type UpdateEdit = Extract<Edit, { kind: "update" }>;

interface Upgrade {
  readonly blockers: readonly Blocker[];
  /** There is no update if no wanted version suits every dependent. */
  readonly update: UpdateEdit | undefined;
}

/** Lists all versions of each crate whose index entry is available. */
export async function publishedVersions(
  store: CrateStore,
  crates: readonly Crate[],
): Promise<ReadonlyMap<Crate, readonly Release[] | undefined>> {
  const found = new Map<Crate, readonly Release[] | undefined>();
  for (const { source } of new Map(crates.map((crate) => [crate.source.id, crate])).values()) {
    if (source.kind !== "registry") continue;
    const batch = [...new Set(crates)].filter((crate) => crate.source.id === source.id);
    const lists = await store.versions(
      source,
      batch.map(({ name }) => name),
    );
    for (const [index, crate] of batch.entries()) found.set(crate, lists[index]?.length ? lists[index] : undefined);
  }
  return found;
}

/** Plans how to get from a crate to a wanted, unyanked release. Without `releases`, an update is assumed to do it. */
export function planUpgrade(
  crate: Crate,
  releases: readonly Release[] | undefined,
  isWanted: (release: Release) => boolean,
): Upgrade {
  if (!releases) return { blockers: [], update: { kind: "update", crate } };
  const demands = directDependents(crate).flatMap(({ crate: dependent }) =>
    dependent.declarations.filter((each) => isFor(each, crate)).map((declaration) => ({ dependent, declaration })),
  );
  const wanted = releases.filter((release) => !release.yanked && isWanted(release));
  const blockers = demands.filter(({ declaration }) => !wanted.some(({ version }) => admits(declaration, version)));
  const suits = ({ version }: Release): boolean => demands.every(({ declaration }) => admits(declaration, version));
  return { blockers, update: wanted.some(suits) ? { kind: "update", crate } : undefined };
}

function isFor(declaration: Dependency, crate: Crate): boolean {
  const { name, source = crate.source } = declaration;
  return name === crate.name && isSameSource(source, crate.source) && admits(declaration, crate.version);
}

function admits({ requirement = "*" }: Dependency, version: string): boolean {
  return satisfies(parseVersion(version), parseRequirement(requirement));
}

/** Only `deny fix` can tell whether the policy accepts a version, so no help names a command of Cargo's. */
export const RUN_FIX = "run `deny fix`, which takes such a version if the policy accepts one";

export function describeBlocker({ dependent, declaration }: Blocker): string {
  const requirement = formatRequirement(parseRequirement(declaration.requirement ?? "*"));
  const kind = declaration.kind === "normal" ? "" : ` (${declaration.kind})`;
  return `${dependent.name} ${dependent.version} requires ${declaration.key} = '${requirement}'${kind}`;
}

/** Says what to do when no update suits every dependent. */
export function unblocking(blockers: readonly Blocker[]): string {
  const dependents = [...new Set(blockers.map(({ dependent }) => dependent))];
  const names = (isLocal: boolean): string =>
    dependents
      .filter(({ source }) => (source.kind === "path") === isLocal)
      .map(({ name }) => name)
      .join(", ");
  const steps = [
    names(true) && `change the requirement in ${names(true)}`,
    names(false) && `run \`deny fix\` to try other versions of ${names(false)}`,
  ];
  return steps.filter(Boolean).join(" and ") || "run `deny fix` to try other versions of its dependents";
}
