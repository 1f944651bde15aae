import { dirname, join, resolve } from "node:path";
import { Failure } from "../../../base/failure.ts";
import { TableReader } from "../../../base/toml/table-reader.ts";
import type { Workspace } from "../../../project/cargo/workspace.ts";

/** `supply-chain` at the workspace's root, unless a `metadata.vet` table has a `store.path`, from its own manifest. */
export function storeDirectoryOf({ directory, file, document, current }: Workspace): string {
  const top = new TableReader(document, { file, keyPath: [] });
  const own = current && new TableReader(current.document, { file: current.file, keyPath: [] });
  const [first, second] = [top.table("workspace"), own?.table("package")].flatMap(
    (table) => table?.table("metadata")?.table("vet") ?? [],
  );
  if (second) {
    throw new Failure("both [workspace.metadata.vet] and [package.metadata.vet] are given", {
      place: second.place,
      remedy: "keep one of them",
    });
  }
  const path = first?.table("store")?.string("path");
  return !first || path === undefined ? join(directory, "supply-chain") : resolve(dirname(first.place.file.path), path);
}
