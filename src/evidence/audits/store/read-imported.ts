import type { TableReader } from "../../../base/toml/table-reader.ts";
import { sortedByKey } from "../order.ts";
import type { Imported, Publication, Unpublished } from "./model.ts";
import { readAudits, readPublisherId } from "./read-audits.ts";
import { DAY, VERSION } from "./value-types.ts";

export function readImported(file: TableReader): Imported {
  file.noteOtherKeys(["unpublished", "publisher", "audits"]);
  return {
    unpublished: file.tableOrEmpty("unpublished").eachList(readUnpublished),
    publications: file.tableOrEmpty("publisher").eachList(readPublication),
    audits: new Map(sortedByKey(file.tableOrEmpty("audits").eachTable(readAudits))),
  };
}

function readUnpublished(entry: TableReader): Unpublished {
  entry.noteOtherKeys(["version", "audited_as"]);
  const version = entry.required("version", VERSION);
  return { place: entry.place, version, auditedAs: entry.required("audited_as", VERSION) };
}

function readPublication(entry: TableReader): Publication {
  entry.noteOtherKeys(["version", "when", "user-id", "user-login", "user-name", "trusted-publisher"]);
  const id = readPublisherId(entry);
  const login = typeof id === "string" ? id : entry.requiredString("user-login");
  return {
    place: entry.place,
    version: entry.required("version", VERSION),
    when: entry.required("when", DAY),
    publisher: { id, login, name: entry.string("user-name") },
  };
}
