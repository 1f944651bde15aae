import { matchesSpec } from "../../policy/config/package-spec.ts";
import { readParty } from "../../policy/config/party.ts";
import type { SbomConfig } from "../../policy/config/sbom.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { Supplier } from "../../report/sbom/bill.ts";
import type { Description } from "./descriptions.ts";

/** On these hosts, the first part of a repository's path is the account that owns it. */
const OWNED =
  /^https?:\/\/(?:www\.)?(github\.com|gitlab\.com|codeberg\.org|bitbucket\.org|git\.sr\.ht)\/(~?\w[\w.-]*)\/[^/]/i;

const NOTICE_OPENING = /^(?:copyright\b|\(c\)|©|by\b|present\b|\d{4}\b|[\s,:.–-])+/i;

/** Takes the user's word first, then the crate's. A crate of which neither says anything has no supplier. */
export function supplierOf(crate: Crate, description: Description, config: SbomConfig): Supplier | undefined {
  const entry = config.suppliers.find(({ spec }) => matchesSpec(spec, crate));
  const stated = entry?.supplier ?? (crate.isMember ? config.supplier : undefined);
  if (stated) return { ...stated, basis: "stated" };
  const { authors, repository, homepage, copyrights } = description;
  if (authors[0]) return { ...authors[0], basis: "first author" };
  // A fork's manifest still names the original's repository.
  return ownerOf(crate.source.kind === "git" ? crate.source.url : (repository ?? homepage)) ?? holderOf(copyrights);
}

function ownerOf(address: string | undefined): Supplier | undefined {
  const [, host, owner] = OWNED.exec(address ?? "") ?? [];
  if (host === undefined || owner === undefined) return undefined;
  return {
    name: owner,
    isOrganization: true,
    url: `https://${host.toLowerCase()}/${owner}`,
    basis: "repository owner",
  };
}

/** Among several notices, that of the crate's makers cannot be told from those of code that they took in. */
function holderOf(notices: readonly string[]): Supplier | undefined {
  const names = notices.map((notice) => notice.replace(NOTICE_OPENING, "").replace(/[., ]*all rights reserved.*/i, ""));
  const [only, other] = new Set(names);
  const holder = only !== undefined && other === undefined ? readParty(only) : undefined;
  return holder && { ...holder, basis: "copyright holder" };
}
