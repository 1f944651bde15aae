import { SAFE_TO_DEPLOY } from "../criteria.ts";
import { sortedByKey } from "../order.ts";
import { tryParseVetVersion, VERSION_FORMS } from "../version.ts";
import { compareToOurFormat, FORMAT_VERSION, tryParseFormatVersion, UNNAMED_VERSION } from "./format-version.ts";
import type { ByCrate, ConfigFile, CriteriaMap, Exemption, Import, Policy } from "./model.ts";
import type { TableReader } from "./table-reader.ts";
import { FLAG, NAMES, TEXT, VERSION } from "./value-types.ts";

export function readFormatVersion(file: TableReader): string {
  if (!file.has("cargo-vet")) return UNNAMED_VERSION;
  const table = file.table("cargo-vet");
  table.noteOtherKeys(["version"]);
  return table.required("version", {
    expected: `"${FORMAT_VERSION}" or older; a store from a newer cargo-vet needs a newer deny`,
    read(value: unknown): string | undefined {
      const version = tryParseFormatVersion(TEXT.read(value) ?? "");
      return version !== undefined && compareToOurFormat(version) <= 0 ? version : undefined;
    },
  });
}

export function readConfig(file: TableReader): ConfigFile {
  const exemptionsKey = file.has("exemptions") ? "exemptions" : "unaudited";
  file.noteOtherKeys(["cargo-vet", "default-criteria", "imports", "policy", exemptionsKey]);
  return {
    defaultCriteria: file.optional("default-criteria", TEXT) ?? SAFE_TO_DEPLOY,
    imports: new Map(sortedByKey(file.table("imports").eachTable(readImport))),
    policies: readPolicies(file.table("policy")),
    exemptions: file.table(exemptionsKey).eachList(readExemption),
  };
}

function readImport(entry: TableReader): Import {
  entry.noteOtherKeys(["url", "exclude", "criteria-map"]);
  return {
    place: entry.place,
    urls: entry.required("url", NAMES),
    exclude: entry.optional("exclude", NAMES) ?? [],
    criteriaMap: entry.isList("criteria-map")
      ? readOldCriteriaMap(entry)
      : readCriteriaMap(entry.table("criteria-map")),
  };
}

/** Early versions of cargo-vet wrote the map as a list of `ours` and `theirs`. */
function readOldCriteriaMap(entry: TableReader): CriteriaMap {
  const map = new Map<string, string[]>();
  entry.list("criteria-map", (pair) => {
    pair.refuseOtherKeys(["ours", "theirs"]);
    const [theirs, ...more] = pair.required("theirs", NAMES);
    if (theirs === undefined || more.length > 0) throw pair.failure("can map only one of their criteria at a time");
    map.set(theirs, [...(map.get(theirs) ?? []), pair.required("ours", TEXT)]);
  });
  return map;
}

function readCriteriaMap(table: TableReader): CriteriaMap {
  return new Map(table.keys().map((key) => [key, table.required(key, NAMES)]));
}

function readPolicies(table: TableReader): ByCrate<Policy> {
  const policies = new Map<string, Policy[]>();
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

function readPolicy(entry: TableReader): Policy {
  entry.noteOtherKeys(["audit-as-crates-io", "criteria", "dev-criteria", "dependency-criteria", "notes"]);
  return {
    place: entry.place,
    auditAsCratesIo: entry.optional("audit-as-crates-io", FLAG),
    criteria: entry.optional("criteria", NAMES),
    devCriteria: entry.optional("dev-criteria", NAMES),
    dependencyCriteria: readCriteriaMap(entry.table("dependency-criteria")),
    notes: entry.optional("notes", TEXT),
  };
}

function readExemption(entry: TableReader): Exemption {
  entry.noteOtherKeys(["version", "criteria", "suggest", "notes"]);
  return {
    place: entry.place,
    version: entry.required("version", VERSION),
    criteria: entry.optional("criteria", NAMES) ?? [],
    suggest: entry.optional("suggest", FLAG) ?? true,
    notes: entry.optional("notes", TEXT),
  };
}
