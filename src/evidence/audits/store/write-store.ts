import { sortedByKey } from "../order.ts";
import { describePublisher } from "./entries.ts";
import { comparePublications, compareUnpublished } from "./entry-order.ts";
import type { Imported, Publication, PublisherId, Store } from "./model.ts";
import type { TomlRecord } from "./toml-blocks.ts";
import { type UserNames, writeAudits, writeEntries } from "./write-audits.ts";
import { writeConfig } from "./write-config.ts";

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
