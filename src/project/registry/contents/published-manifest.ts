import { sep } from "node:path";
import { Failure, unlessThrown } from "../../../base/failure.ts";
import { decodeText } from "../../../base/files/decode.ts";
import { formatSize, MAX_TEXT_BYTES } from "../../../base/files/limits.ts";
import type { TextFile } from "../../../base/place.ts";
import { TableReader } from "../../../base/toml/table-reader.ts";
import type { CargoConfig } from "../../cargo/config.ts";
import { packageTableOf, parseManifest, readFacts } from "../../cargo/manifest.ts";
import type { Manifest, PackageFacts } from "../../cargo/package.ts";
import type { CrateFiles } from "../crate-store.ts";

/** These tables hold no facts, and make up most of a manifest. */
const BULK =
  /\n\[\[?(?:(?:dev-|build-)?dependencies|target|features|test|bench|example|bin|lints|profile|badges|package\.metadata)[.\]]/;
/** This matches each such table with its lines, up to the next that starts with a bracket. */
const BULK_TABLES = new RegExp(`${BULK.source}[^]*?(?=\\n[ \\t]*\\[|$)`, "g");
const STRINGS_AND_COMMENTS = /"""(?:[^\\]|\\.)*?"{3,5}|'''.*?'{3,5}|"(?:[^"\\\n]|\\[^\n])*"|'[^'\n]*'|#[^\n]*/gs;
const STRING = String.raw`"[^"\\\n]*"`;
/** Cargo starts a published manifest with comments and then this table. */
const PACKAGE_HEADER = /(?:#[^\n]*\n|\n)*\[package\]\n/y;
/** Cargo writes most entries of that table in these forms. */
const PLAIN_ENTRY = new RegExp(
  String.raw`([a-z-]+) = (?:${STRING}|true|false|\[(?:${STRING}|\n(?: +${STRING},\n)+)?\]|"""[^"\\]*""")\n`,
  "y",
);
const IDLE_KEYS =
  /^(?:name|edition|authors|description|homepage|documentation|repository|readme|keywords|categories|include|exclude|auto[a-z]+)$/;
/** TOML allows this character nowhere. */
const MASK = "\0";

export function publishedManifest(files: CrateFiles, config: CargoConfig): Manifest {
  return parseManifest(manifestFile(files), { config, hasFile: (path) => hasFile(files, path) });
}

export function publishedFacts(files: CrateFiles, config: CargoConfig): PackageFacts {
  const file = manifestFile(files);
  const document = parseWithoutBulk(file);
  const fields = document && packageTableOf(document);
  if (document && fields) return readFacts(document, fields, (path) => hasFile(files, path));
  return publishedManifest(files, config).facts;
}

/** Returns undefined if the text is malformed, which a full reading then reports. */
function parseWithoutBulk({ path, text }: TextFile): TableReader | undefined {
  return text.includes(MASK) ? undefined : unlessThrown(() => TableReader.of({ path, text: shortened(text) }));
}

/** Leaves out the entries of `[package]` that hold no fact, up to the first that is not plain, and then the bulk. */
function shortened(text: string): string {
  PACKAGE_HEADER.lastIndex = 0;
  if (!PACKAGE_HEADER.test(text)) return withoutBulk(text);
  let kept = "[package]\n";
  let end = PACKAGE_HEADER.lastIndex;
  PLAIN_ENTRY.lastIndex = end;
  for (let entry = PLAIN_ENTRY.exec(text); entry; entry = PLAIN_ENTRY.exec(text)) {
    if (!IDLE_KEYS.test(entry[1] ?? "")) kept += entry[0];
    end = PLAIN_ENTRY.lastIndex;
  }
  return kept + withoutBulk(text.slice(end));
}

/** Within a string of several lines, anything can look like a table's header, so its line ends are hidden first. */
function withoutBulk(text: string): string {
  const start = text.search(BULK);
  if (start < 0) return text;
  if (!text.includes('"""', start) && !text.includes("'''", start)) return text.replace(BULK_TABLES, "");
  const masked = text.replace(STRINGS_AND_COMMENTS, (token) => token.replaceAll("\n", MASK));
  return masked.replace(BULK_TABLES, "").replaceAll(MASK, "\n");
}

export function manifestFile(files: CrateFiles): TextFile {
  const path = `${files.location}${sep}Cargo.toml`;
  // The first crates were packed on file systems that ignore case.
  const bytes = files.read("Cargo.toml", MAX_TEXT_BYTES + 1) ?? files.read("cargo.toml", MAX_TEXT_BYTES + 1);
  if (bytes && bytes.length <= MAX_TEXT_BYTES) return { path, text: decodeText(bytes) };
  throw new Failure(`${path} ${bytes ? `is larger than the limit of ${formatSize(MAX_TEXT_BYTES)}` : "is missing"}`, {
    remedy: files.directory ? "delete that directory and fetch the crate again" : "use another version of this crate",
  });
}

function hasFile(files: CrateFiles, path: string): boolean {
  return files.read(path, 0) !== undefined;
}
