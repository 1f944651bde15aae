import { SAFE_TO_DEPLOY } from "../criteria.ts";
import { sortedByKey } from "../order.ts";
import { describePublisher, policyKey } from "./entries.ts";
import { compareExemptions, comparePublications, compareUnpublished } from "./entry-order.ts";
import {
  type ConfigFile,
  type CratePolicy,
  type CriteriaMap,
  type Exemption,
  FORMAT_VERSION,
  type Import,
  type Imported,
  type Publication,
  type PublisherId,
  type Store,
} from "./model.ts";
import { block, header, inlineTable, type KeyValues, oneOrMany, pairsBlock, type TomlRecord } from "./toml-blocks.ts";
import { type UserNames, writeAudits, writeEntries } from "./write-audits.ts";

export type PerFile<T> = Readonly<Record<keyof Store, T>>;

/** Writes the three files, byte for byte as cargo-vet writes them. */
export function writeStore(store: Store): PerFile<string> {
  const users = userNames(store.imported);
  return {
    config: writeConfig(store.config),
    audits: `\n# cargo-vet audits file\n${writeAudits(store.audits, users)}`,
    imported: `\n# cargo-vet imports lock\n${writeImported(store.imported, users)}`,
  };
}

export function userNames({ publications }: Imported): UserNames {
  const users = new Map<PublisherId, string>();
  for (const { publisher } of sortedByKey(publications).flatMap(([, list]) => list)) {
    if (!users.has(publisher.id)) users.set(publisher.id, describePublisher(publisher));
  }
  return users;
}

function writeImported({ unpublished, publications, audits }: Imported, users: UserNames): string {
  return [
    writeEntries(["unpublished"], unpublished, compareUnpublished, ({ version, auditedAs }) => ({
      version,
      audited_as: auditedAs,
    })),
    writeEntries(["publisher"], publications, comparePublications, publicationFields),
    ...sortedByKey(audits).map(([name, file]) => writeAudits(file, users, ["audits", name])),
  ].join("");
}

function publicationFields({ version, when, publisher: { id, login, name } }: Publication): TomlRecord {
  if (typeof id === "string") return { version, when, "trusted-publisher": id };
  return { version, when, "user-id": id, "user-login": login, "user-name": name };
}

export function writeConfig({ defaultCriteria, imports, policies, exemptions }: ConfigFile): string {
  const keyed = [...policies].flatMap(([name, list]) => list.map((each) => [policyKey(name, each), each] as const));
  return [
    "\n# cargo-vet config file\n",
    defaultCriteria === SAFE_TO_DEPLOY ? "" : block(undefined, { "default-criteria": defaultCriteria }),
    block(header("cargo-vet"), { version: FORMAT_VERSION }),
    ...sortedByKey(imports).map(([name, entry]) => writeImport(name, entry)),
    ...sortedByKey(new Map(keyed)).map(([key, policy]) => writePolicy(key, policy)),
    writeEntries(["exemptions"], exemptions, compareExemptions, exemptionFields),
  ].join("");
}

export function exemptionFields({ version, criteria, suggest, notes }: Exemption): TomlRecord {
  return { version, criteria: oneOrMany(criteria), suggest: suggest ? undefined : false, notes: notes ?? null };
}

function writeImport(name: string, { urls, exclude, criteriaMap }: Import): string {
  const head = block(header("imports", name), { url: oneOrMany(urls), exclude: exclude.length > 0 ? exclude : null });
  return criteriaMap.size === 0
    ? head
    : head + pairsBlock(header("imports", name, "criteria-map"), pairsOf(criteriaMap));
}

function writePolicy(key: string, policy: CratePolicy): string {
  const pairs = pairsOf(policy.dependencyCriteria);
  const fields = {
    "audit-as-crates-io": policy.auditAsCratesIo,
    criteria: policy.criteria && oneOrMany(policy.criteria),
    "dev-criteria": policy.devCriteria && oneOrMany(policy.devCriteria),
    "dependency-criteria": pairs.length > 0 ? inlineTable("dependency-criteria", pairs) : undefined,
    notes: policy.notes,
  };
  const head = block(header("policy", key), fields);
  if (pairs.length === 0 || fields["dependency-criteria"]) return head;
  const table = pairsBlock(header("policy", key, "dependency-criteria"), pairs);
  return Object.values(fields).some((value) => value !== undefined) ? head + table : table;
}

function pairsOf(map: CriteriaMap): KeyValues {
  return sortedByKey(map).map(([name, criteria]) => [name, oneOrMany(criteria)]);
}
