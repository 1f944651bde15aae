import { sortedByKey } from "../order.ts";
import type { Imported, Publication, Unpublished } from "./model.ts";
import { readAudits, readPublisherId } from "./read-audits.ts";
import type { TableReader } from "./table-reader.ts";
import { DAY, TEXT, VERSION } from "./value-types.ts";

export function readImported(file: TableReader): Imported {
  file.noteOtherKeys(["unpublished", "publisher", "audits"]);
  return {
    unpublished: file.table("unpublished").eachList(readUnpublished),
    publications: file.table("publisher").eachList(readPublication),
    audits: new Map(sortedByKey(file.table("audits").eachTable(readAudits))),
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
  const login = typeof id === "string" ? id : entry.required("user-login", TEXT);
  return {
    place: entry.place,
    version: entry.required("version", VERSION),
    when: entry.required("when", DAY),
    publisher: { id, login, name: entry.optional("user-name", TEXT) },
  };
}
