import type { TableReader } from "../../../base/toml/table-reader.ts";
import { parsedString } from "../../../base/toml/value-types.ts";
import { SAFE_TO_DEPLOY } from "../criteria.ts";
import { sortedByKey } from "../order.ts";
import { tryParseVetVersion, VERSION_FORMS } from "../version.ts";
import { NAMES, VERSION } from "./dialect.ts";
import {
  type ByCrate,
  type ConfigFile,
  type CratePolicy,
  type CriteriaMap,
  compareToOurFormat,
  type Exemption,
  FORMAT_VERSION,
  type Import,
  UNNAMED_VERSION,
} from "./model.ts";

export function readFormatVersion(file: TableReader): string {
  if (!file.has("cargo-vet")) return UNNAMED_VERSION;
  const table = file.tableOrEmpty("cargo-vet");
  table.noteOtherKeys(["version"]);
  const expected = `"${FORMAT_VERSION}" or older; a store from a newer cargo-vet needs a newer deny`;
  return table.required(
    "version",
    parsedString(expected, (text) => (/^\d+\.\d+$/.test(text) && compareToOurFormat(text) <= 0 ? text : undefined)),
  );
}

export function readConfig(file: TableReader): ConfigFile {
  const exemptionsKey = file.has("exemptions") ? "exemptions" : "unaudited";
  file.noteOtherKeys(["cargo-vet", "default-criteria", "imports", "policy", exemptionsKey]);
  return {
    defaultCriteria: file.string("default-criteria") ?? SAFE_TO_DEPLOY,
    imports: new Map(sortedByKey(file.tableOrEmpty("imports").eachTable(readImport))),
    policies: readPolicies(file.tableOrEmpty("policy")),
    exemptions: file.tableOrEmpty(exemptionsKey).eachList(readExemption),
  };
}

function readImport(entry: TableReader): Import {
  entry.noteOtherKeys(["url", "exclude", "criteria-map"]);
  return {
    place: entry.place,
    urls: entry.required("url", NAMES),
    exclude: entry.optional("exclude", NAMES) ?? [],
    criteriaMap: Array.isArray(entry.get("criteria-map"))
      ? readOldCriteriaMap(entry)
      : readCriteriaMap(entry.tableOrEmpty("criteria-map")),
  };
}

/** Early versions of cargo-vet wrote the map as a list of `ours` and `theirs`. */
function readOldCriteriaMap(entry: TableReader): CriteriaMap {
  const map = new Map<string, string[]>();
  entry.list("criteria-map", (pair) => {
    pair.refuseOtherKeys(["ours", "theirs"]);
    const [theirs, ...more] = pair.required("theirs", NAMES);
    if (theirs === undefined || more.length > 0) throw pair.failure("can map only one of their criteria at a time");
    map.set(theirs, [...(map.get(theirs) ?? []), pair.requiredString("ours")]);
  });
  return map;
}

function readCriteriaMap(table: TableReader): CriteriaMap {
  return new Map(table.keys().map((key) => [key, table.required(key, NAMES)]));
}

function readPolicies(table: TableReader): ByCrate<CratePolicy> {
  const policies = new Map<string, CratePolicy[]>();
  table.eachTable((entry, key) => {
    const [name = key, written] = key.split(/:(.*)/s);
    const version = written === undefined ? undefined : tryParseVetVersion(written);
    if (written !== undefined && version === undefined) throw entry.failure(`must end in ${VERSION_FORMS}`);
    const others = policies.get(name) ?? [];
    if (others.some((other) => !other.version || !version || other.version === version)) {
      throw entry.failure(`overlaps another policy for ${name}: have one for each version, or one for all`);
    }
    policies.set(name, [...others, { version, ...readPolicy(entry) }]);
  });
  return policies;
}

function readPolicy(entry: TableReader): CratePolicy {
  entry.noteOtherKeys(["audit-as-crates-io", "criteria", "dev-criteria", "dependency-criteria", "notes"]);
  return {
    place: entry.place,
    auditAsCratesIo: entry.boolean("audit-as-crates-io"),
    criteria: entry.optional("criteria", NAMES),
    devCriteria: entry.optional("dev-criteria", NAMES),
    dependencyCriteria: readCriteriaMap(entry.tableOrEmpty("dependency-criteria")),
    notes: entry.string("notes"),
  };
}

function readExemption(entry: TableReader): Exemption {
  entry.noteOtherKeys(["version", "criteria", "suggest", "notes"]);
  return {
    place: entry.place,
    version: entry.required("version", VERSION),
    criteria: entry.optional("criteria", NAMES) ?? [],
    suggest: entry.boolean("suggest") ?? true,
    notes: entry.string("notes"),
  };
}
