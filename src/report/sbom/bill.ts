import { createHash } from "node:crypto";
import type { Judged } from "../../checks/advisories/ignores.ts";
import type { CrateLicense } from "../../evidence/licenses/gather.ts";
import type { Crate } from "../../project/graph/crate.ts";

/** An ignore may stand for one of these states of a CycloneDX analysis. */
export const IGNORE_STATES = ["not_affected", "false_positive", "exploitable", "in_triage"] as const;

/** A component is a crate as the bill describes it. Nothing in it depends on the machine. */
export interface Component {
  readonly crate: Crate;
  /** The id is unique in the bill. */
  readonly id: string;
  readonly purl: string;
  readonly license: CrateLicense;
  readonly description: string | undefined;
  readonly authors: readonly Author[];
  readonly homepage: string | undefined;
  readonly repository: string | undefined;
  /** A root reaches it by normal dependencies alone, so it is not only for building or testing. */
  readonly isShipped: boolean;
  readonly isProgram: boolean;
}

export interface Author {
  readonly name: string;
  readonly email: string | undefined;
}

/** Each format is written from this. */
export interface Bill {
  /** The bill describes the only root, or else the workspace. */
  readonly name: string;
  /** They are in graph order. */
  readonly components: ReadonlyMap<Crate, Component>;
  readonly toolVersion: string;
  /** The time is in UTC, to the second. */
  readonly createdAt: string;
  /** The list is absent if advisories were not looked for, which differs from finding none. */
  readonly advisories: readonly Judged[] | undefined;
  readonly ignoredAs: (typeof IGNORE_STATES)[number];
}

const URL_NAMESPACE = Buffer.from("6ba7b8119dad11d180b400c04fd430c8", "hex");

/** Makes a version 5 UUID: equal documents get the same one, and different ones another. */
export function uuidOf(content: object): string {
  const bytes = createHash("sha1").update(URL_NAMESPACE).update(JSON.stringify(content)).digest();
  bytes.writeUInt8((bytes.readUInt8(6) & 0x0f) | 0x50, 6);
  bytes.writeUInt8((bytes.readUInt8(8) & 0x3f) | 0x80, 8);
  return bytes.toString("hex", 0, 16).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** Both formats leave out an empty list. */
export function unlessEmpty<T>(items: readonly T[]): readonly T[] | undefined {
  return items.length > 0 ? items : undefined;
}

export function ignoreReason({ ignore }: Judged): string {
  return ignore?.reason ?? "The policy ignores this advisory and gives no reason.";
}
