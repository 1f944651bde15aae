import { posix } from "node:path";
import { messageOf } from "../../../base/failure.ts";
import { resolveInside } from "../../../base/files/safe-path.ts";
import { isTable } from "../../../base/toml/parse.ts";
import type { CrateFile, CrateFiles, Derivation } from "../../../project/registry/crate-store.ts";
import { binaryKindOf, HEADER_LENGTH, interpreterOf } from "./executable.ts";

const LASTING_KINDS = ["extension", "binary", "script"] as const;

/** A file that a policy may object to. */
export interface Suspect {
  readonly path: string;
  readonly kind: (typeof LASTING_KINDS)[number] | "unreadable" | "outside" | "misnamed";
  /** The extension, the binary format, the interpreter, the error or the link's target. */
  readonly detail: string;
}

/** The suspects among a crate's files. No level enters into it, so it can be kept for as long as the crate. */
export function survey(extensions: ReadonlySet<string>): Derivation<Suspect[]> {
  return {
    key: `build-scan-1:${[...extensions].sort().join(",")}`,
    compute: (files) => files.list().flatMap((file) => inspect(files, file, extensions) ?? []),
    // A file that could not be read is tried again.
    isValid: (stored): stored is Suspect[] => Array.isArray(stored) && stored.every(isLastingSuspect),
  };
}

function isLastingSuspect(value: unknown): boolean {
  if (!isTable(value) || typeof value.path !== "string" || typeof value.detail !== "string") return false;
  return LASTING_KINDS.some((kind) => kind === value.kind);
}

export function inspect(files: CrateFiles, file: CrateFile, extensions: ReadonlySet<string>): Suspect | undefined {
  const { path } = file;
  const extension = /\.([^./]*)$/.exec(path)?.[1];
  if (extension !== undefined && extensions.has(extension)) return { path, kind: "extension", detail: extension };
  try {
    const header = files.read(path, HEADER_LENGTH);
    return header ? byContent(path, header) : unreadable(file, "there is no file to read");
  } catch (error) {
    return unreadable(file, messageOf(error));
  }
}

function byContent(path: string, header: Buffer): Suspect | undefined {
  const format = binaryKindOf(header);
  if (format) return { path, kind: "binary", detail: format };
  const interpreter = interpreterOf(header, path);
  return interpreter === undefined ? undefined : { path, kind: "script", detail: interpreter };
}

function unreadable({ path, linkTarget }: CrateFile, error: string): Suspect {
  // Decoding has replaced the bytes that are not UTF-8, so the name no longer leads to the file.
  if (path.includes("\uFFFD")) return { path, kind: "misnamed", detail: error };
  if (linkTarget !== undefined && resolveInside(posix.dirname(path), linkTarget) === undefined)
    return { path, kind: "outside", detail: linkTarget };
  return { path, kind: "unreadable", detail: error };
}
