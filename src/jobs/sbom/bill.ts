import { createHash } from "node:crypto";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import type { Judged } from "../../checks/advisories/ignores.ts";
import type { Inventory } from "./inventory.ts";

/** The states of a CycloneDX analysis that an ignore may stand for. */
export const IGNORE_STATES = ["not_affected", "false_positive", "exploitable", "in_triage"] as const;

/** What each format is written from. */
export interface Bill extends Inventory {
  readonly toolVersion: string;
  /** To the second, in UTC. */
  readonly createdAt: string;
  /** Absent if advisories were not looked for, which differs from finding none. */
  readonly advisories: readonly Judged[] | undefined;
  readonly ignoredAs: (typeof IGNORE_STATES)[number];
}

const LAST_SECOND = Date.UTC(9999, 11, 31) / 1000;

export function creationTime({ variables, now }: Environment): string {
  const epoch = variables.SOURCE_DATE_EPOCH;
  if (epoch && !(/^\d+$/.test(epoch) && Number(epoch) <= LAST_SECOND)) {
    throw new Failure(`SOURCE_DATE_EPOCH is '${epoch}', which is not a time`, {
      remedy: "set it to the seconds since 1970, as `git log -1 --format=%ct` prints them",
    });
  }
  return `${(epoch ? new Date(Number(epoch) * 1000) : now).toISOString().slice(0, 19)}Z`;
}

const URL_NAMESPACE = Buffer.from("6ba7b8119dad11d180b400c04fd430c8", "hex");

/** A version 5 UUID: equal documents get the same one, and different ones another. */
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
