import type { KeyPlace } from "../../base/place.ts";
import type { LockedPackage } from "../../project/cargo/lockfile.ts";

/** A package that a lockfile or a binary names. */
export interface ListedPackage extends Pick<LockedPackage, "name" | "version" | "source"> {
  readonly checksum?: string | undefined;
  readonly dependencies: readonly ListedPackage[];
  readonly replacement?: ListedPackage | undefined;
  readonly place?: KeyPlace;
}

/** What is audited. */
export interface AuditInput {
  /** The file, as the user named it. */
  readonly path: string;
  readonly packages: readonly ListedPackage[];
  /** For a binary: whether its format is one that a system runs, by the system's name in Rust. */
  readonly runsOn?: (os: string) => boolean;
  /** For a binary: which of these functions its symbols name. */
  readonly functionsAmong?: (paths: readonly string[]) => readonly string[];
}
