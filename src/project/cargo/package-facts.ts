import type { TableReader } from "../../base/toml/table-reader.ts";
import { isStringList } from "../../base/toml/value-types.ts";
import type { PackageFacts } from "./package.ts";

/** `fields` is the `[package]` table after inheritance. */
export function readFacts(
  document: TableReader,
  fields: TableReader,
  hasFile: (path: string) => boolean,
): PackageFacts {
  return {
    license: fields.string("license"),
    licenseFile: fields.string("license-file")?.replaceAll("\\", "/"),
    publish: readPublish(fields),
    buildScript: readBuildScript(fields, hasFile)?.replaceAll("\\", "/"),
    isProcMacro: isProcMacro(document.table("lib")),
    rustVersion: fields.string("rust-version"),
  };
}

function readPublish(fields: TableReader): readonly string[] | undefined {
  // A package without a version cannot be published.
  const publish = fields.get("publish") ?? fields.get("version") !== undefined;
  if (typeof publish === "boolean") return publish ? undefined : [];
  return fields.strings("publish");
}

function readBuildScript(fields: TableReader, hasFile: (path: string) => boolean): string | undefined {
  const build = fields.get("build") ?? hasFile("build.rs");
  if (typeof build === "boolean") return build ? "build.rs" : undefined;
  return isStringList(build) ? build[0] : fields.string("build");
}

function isProcMacro(library: TableReader | undefined): boolean {
  if (!library) return false;
  const crateTypes = library.strings(library.spelling("crate-type")) ?? [];
  return library.boolean(library.spelling("proc-macro")) === true || crateTypes.includes("proc-macro");
}
