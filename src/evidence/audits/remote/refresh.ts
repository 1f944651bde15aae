import type { Cache } from "../../../base/cache/cache.ts";
import { Failure } from "../../../base/failure.ts";
import { compareVersions } from "../../../project/cargo/version.ts";
import type { ProjectBase } from "../../../project/graph/project.ts";
import { Criteria } from "../criteria.ts";
import { isFromCratesIo, labelOf, type Node, needsAudits } from "../graph/node.ts";
import { compareKeys } from "../order.ts";
import { failOn, type Problem } from "../problem.ts";
import { emptyAudits, entriesOf, mapEntries, withEntry } from "../store/entries.ts";
import { compareAudits, compareCoverage, compareSubjects, compareWildcardAudits } from "../store/entry-order.ts";
import type {
  AuditEntry,
  AuditsFile,
  ByCrate,
  Imported,
  Publication,
  Store,
  StoreEntry,
  Unpublished,
} from "../store/model.ts";
import { isGitVersion } from "../version.ts";
import { CratesIo } from "./crates-io.ts";
import { fetchImport } from "./fetch-import.ts";
import { openWeb, type Web } from "./web.ts";

export interface RemoteSources {
  readonly web: Web;
  readonly cratesIo: CratesIo;
}

export function openRemote(
  { environment, network, store }: ProjectBase,
  cache: Cache,
  usesGitCredentials: boolean,
): RemoteSources {
  const web = openWeb(environment, network, usesGitCredentials);
  return { web, cratesIo: new CratesIo(store, web, cache) };
}

/** Fetches everything that the imports and crates.io have today, in the form of imports.lock. */
export async function fetchImported(
  nodes: readonly Node[],
  store: Store,
  { web, cratesIo }: RemoteSources,
  acceptsChangedCriteria: boolean,
): Promise<Imported> {
  const thirdParty = nodes.filter((node) => needsAudits(node, store.config.policies));
  const audits = await fetchImports(store, web, acceptsChangedCriteria);
  const sections = [store.audits.trusted, ...[store.audits, ...audits.values()].map((file) => file.wildcardAudits)];
  const names = thirdParty.map(({ name }) => name).filter((name) => sections.some((section) => section.has(name)));
  const [unpublished, publications] = await Promise.all([
    findUnpublished(thirdParty, store.imported, cratesIo),
    fetchPublications(names, store.imported, cratesIo),
  ]);
  return { audits, unpublished, publications };
}

export async function fetchPublications(
  names: readonly string[],
  locked: Imported,
  cratesIo: CratesIo,
): Promise<ByCrate<Publication>> {
  const fetchOne = async (name: string): Promise<[string, Publication[]]> => {
    const known = new Set(entriesOf(locked.publications, name).map(({ version }) => version));
    const { publications = [] } = (await cratesIo.listing(name)) ?? {};
    return [name, publications.map((each) => ({ ...each, isFresh: !known.has(each.version) }))];
  };
  return new Map(await Promise.all([...new Set(names)].map(fetchOne)));
}

async function fetchImports(store: Store, web: Web, acceptsChangedCriteria: boolean): Promise<Map<string, AuditsFile>> {
  const criteria = new Criteria(store.audits.criteria);
  const imports = await Promise.all(
    [...store.config.imports].map(async ([name, entry]) => ({
      name,
      fetched: await fetchImport(entry, criteria, web),
      locked: store.imported.audits.get(name) ?? emptyAudits(),
    })),
  );
  if (!acceptsChangedCriteria)
    failOn(imports.flatMap(({ name, fetched, locked }) => changedCriteria(name, fetched, locked)));
  return new Map(imports.map(({ name, fetched, locked }) => [name, comparedWithLock(fetched, locked)]));
}

/** A local version that was never published is audited as the release before it, or else the first one. */
async function findUnpublished(
  thirdParty: readonly Node[],
  locked: Imported,
  cratesIo: CratesIo,
): Promise<ByCrate<Unpublished>> {
  const local = thirdParty.filter((node) => !isFromCratesIo(node) && !isGitVersion(node.version));
  const found = await Promise.all(local.map(async (node) => ({ node, releases: await cratesIo.versions(node.name) })));
  let unpublished = locked.unpublished;
  for (const { node, releases } of found) {
    const auditedAs = releases.findLast((release) => compareVersions(release, node.version) <= 0) ?? releases[0];
    if (auditedAs === undefined) {
      throw new Failure(`${labelOf(node)} is to be audited as a crate from crates.io, which has none of that name`, {
        remedy: "set `audit-as-crates-io = false` in its policy",
      });
    }
    if (auditedAs !== node.version) {
      unpublished = withEntry(unpublished, node.name, { version: node.version, auditedAs, isFresh: true });
    }
  }
  return unpublished;
}

/** Clears `isFresh` on the fetched entries that imports.lock already has. */
function comparedWithLock(fetched: AuditsFile, locked: AuditsFile): AuditsFile {
  return {
    ...fetched,
    audits: unmarked(fetched.audits, locked.audits, [
      compareAudits,
      (a, b): number => compareGrants(a, b) || compareKeys(a.who, b.who),
      compareGrants,
    ]),
    wildcardAudits: unmarked(fetched.wildcardAudits, locked.wildcardAudits, [compareWildcardAudits, compareCoverage]),
  };
}

function compareGrants(a: AuditEntry, b: AuditEntry): number {
  return compareSubjects(a, b) || compareKeys(a.criteria, b.criteria);
}

/** Each locked entry accounts for the one fetched entry that is most like it. `comparisons` go from strict to loose. */
function unmarked<T extends StoreEntry>(
  fetched: ByCrate<T>,
  locked: ByCrate<T>,
  comparisons: readonly ((a: T, b: T) => number)[],
): ByCrate<T> {
  return mapEntries(fetched, (list, name) => {
    const unmatched = new Set(entriesOf(locked, name));
    const known = new Set<T>();
    for (const compare of comparisons) {
      for (const old of unmatched) {
        const match = list.find((entry) => !known.has(entry) && compare(entry, old) === 0);
        if (match && unmatched.delete(old)) known.add(match);
      }
    }
    return list.map((entry) => (known.has(entry) ? { ...entry, isFresh: false } : entry));
  });
}

function changedCriteria(importName: string, fetched: AuditsFile, locked: AuditsFile): Problem[] {
  return [...locked.criteria].flatMap(([name, { description, place }]) => {
    const now = fetched.criteria.get(name);
    if (!now || now.description === description) return [];
    return {
      message: `the import '${importName}' has changed what its criterion '${name}' means`,
      place,
      notes: [`it was:\n${description ?? ""}`, `it is now:\n${now.description}`],
      remedy: "if your `criteria-map` still holds, run `deny vet regenerate imports`",
    };
  });
}
