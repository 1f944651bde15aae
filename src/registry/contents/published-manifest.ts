import { sep } from "node:path";
import type { CargoConfig } from "../../cargo/config.ts";
import { Fields } from "../../cargo/fields.ts";
import { packageTableOf, parseManifest } from "../../cargo/manifest.ts";
import type { Manifest, PackageFacts } from "../../cargo/package.ts";
import { readFacts } from "../../cargo/package-facts.ts";
import { Failure } from "../../failure.ts";
import { decodeText } from "../../files/decode.ts";
import { formatSize, MAX_TEXT_BYTES } from "../../files/limits.ts";
import type { TextFile } from "../../toml/place.ts";
import type { CrateFiles } from "../crate-store.ts";

/** The tables that hold no facts, and make up most of a manifest. */
const BULK =
  /\n\[\[?(?:(?:dev-|build-)?dependencies|target|features|test|bench|example|bin|lints|profile|badges|package\.metadata)[.\]]/;
/** Each with its lines, up to the next that starts with a bracket. */
const BULK_TABLES = new RegExp(`${BULK.source}[^]*?(?=\\n[ \\t]*\\[|$)`, "g");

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

/** Undefined if cutting is not safe: within a string of several lines, anything can look like a table's header. */
function parseWithoutBulk({ path, text }: TextFile): Fields | undefined {
  const start = text.search(BULK);
  const tail = start < 0 ? "" : text.slice(start);
  if (tail.includes('"""') || tail.includes("'''")) return undefined;
  try {
    return Fields.of({ path, text: text.slice(0, text.length - tail.length) + tail.replace(BULK_TABLES, "") });
  } catch {
    return undefined;
  }
}

function manifestFile(files: CrateFiles): TextFile {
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
