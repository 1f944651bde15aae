import { createHash } from "node:crypto";
import type { Judged } from "../../checks/advisories/ignores.ts";
import type { VexStatement } from "../../checks/advisories/vex-config.ts";
import type { BundledWork } from "../../evidence/bundled/facts.ts";
import type { CrateLicense } from "../../evidence/licenses/gather.ts";
import type { Party } from "../../policy/config/party.ts";
import type { SbomConfig } from "../../policy/config/sbom.ts";
import type { Crate } from "../../project/graph/crate.ts";

/** A component is a crate as the bill describes it. Nothing in it depends on the machine. */
export interface Component {
  readonly crate: Crate;
  /** The id is unique in the bill. */
  readonly id: string;
  readonly purl: string;
  readonly license: CrateLicense;
  /** The crate builds these in under other terms than its own. */
  readonly bundled: readonly BundledWork[];
  /** Each is a sentence on terms that `bundled` may lack. */
  readonly licenseGaps: readonly string[];
  readonly description: string | undefined;
  readonly authors: readonly Party[];
  readonly supplier: Supplier | undefined;
  readonly copyrights: readonly string[];
  readonly homepage: string | undefined;
  readonly repository: string | undefined;
  /** A root reaches it by normal dependencies alone, so it is not only for building or testing. */
  readonly isShipped: boolean;
  readonly isProgram: boolean;
}

export interface Supplier extends Party {
  readonly url?: string;
  /** The name is the user's word, or else follows from the crate's manifest, source or license. */
  readonly basis: "stated" | "first author" | "repository owner" | "copyright holder";
}

/** These say what the bill does not list. */
export interface Omissions {
  /** These crates are excluded, or only needed by those that are. */
  readonly excluded: readonly string[];
  /** These crates depend on one that is excluded. */
  readonly incomplete: readonly Crate[];
  /** Each is a sentence for those who receive the document. */
  readonly statements: readonly string[];
}

/** Each format is written from this. */
export interface Bill {
  /** The bill describes the only root, or else the workspace. */
  readonly name: string;
  /** They are in graph order. */
  readonly components: ReadonlyMap<Crate, Component>;
  readonly omissions: Omissions;
  /** The path starts at the top of the repository, and uses `/`. */
  readonly lockfilePath: string;
  /** The author makes the document. */
  readonly author: Party | undefined;
  /** The supplier is that of the workspace's members, if the user has named one. */
  readonly supplier: Party | undefined;
  readonly lifecycle: SbomConfig["lifecycle"];
  readonly toolVersion: string;
  /** The time is in UTC, to the second. */
  readonly createdAt: string;
  /** The list is absent if advisories were not looked for, which differs from finding none. */
  readonly advisories: readonly Judged[] | undefined;
  /** An ignore that states no status has this one. */
  readonly ignoredAs: VexStatement["status"];
}

const URL_NAMESPACE = Buffer.from("6ba7b8119dad11d180b400c04fd430c8", "hex");

/** Makes a version 5 UUID: equal documents get the same one, and different ones another. */
export function uuidOf(content: object): string {
  const bytes = createHash("sha1").update(URL_NAMESPACE).update(JSON.stringify(content)).digest();
  bytes.writeUInt8((bytes.readUInt8(6) & 0x0f) | 0x50, 6);
  bytes.writeUInt8((bytes.readUInt8(8) & 0x3f) | 0x80, 8);
  return bytes.toString("hex", 0, 16).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** The keys are CycloneDX's. */
export interface Analysis {
  readonly state: VexStatement["status"];
  readonly justification?: VexStatement["justification"];
  readonly detail?: string;
}

/** An ignore only keeps the check from failing, so it says nothing about the product unless it has a statement. */
export function analysisOf({ isIgnored, ignore }: Judged, { ignoredAs }: Bill): Analysis {
  if (!isIgnored) return { state: "in_triage" };
  const detail = ignore?.reason ?? "The policy ignores this advisory and gives no reason.";
  return { state: ignore?.vex?.status ?? ignoredAs, justification: ignore?.vex?.justification, detail };
}
