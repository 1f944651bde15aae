import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import { stringify } from "smol-toml";
import { CRATES_IO, type CrateSpec, declarationsOf, sourceFiles, versionOf } from "./project-packages.ts";
import type { Files } from "./scratch.ts";

function tarEntry(path: string, content: Buffer) {
  const header = Buffer.alloc(512);
  header.write(path);
  header.write(`0000644\0${"0000000\0".repeat(2)}${content.length.toString(8).padStart(11, "0")}\0`, 100);
  header.write(`00000000000\0${" ".repeat(8)}0`, 136);
  header.write("ustar  \0", 257);
  header.write(
    `${header
      .reduce((sum, byte) => sum + byte, 0)
      .toString(8)
      .padStart(6, "0")}\0`,
    148,
  );
  return Buffer.concat([header, content, Buffer.alloc((512 - (content.length % 512)) % 512)]);
}

/** The `.crate` file of a package. */
export function crateArchive(crate: CrateSpec) {
  const top = `${crate.name}-${versionOf(crate)}`;
  const entries = Object.entries(sourceFiles(crate)).map(([path, content]) =>
    tarEntry(`${top}/${path}`, Buffer.from(content)),
  );
  return gzipSync(Buffer.concat([...entries, Buffer.alloc(1024)]));
}

export const sha256 = (content: string | Uint8Array) => createHash("sha256").update(content).digest("hex");

export function indexPath(name: string) {
  const lower = name.toLowerCase();
  if (lower.length <= 2) return `${lower.length}/${lower}`;
  return lower.length === 3 ? `3/${lower[0]}/${lower}` : `${lower.slice(0, 2)}/${lower.slice(2, 4)}/${lower}`;
}

/** One line of a registry index, with its line end. */
export function indexLine(crate: CrateSpec, checksum: string) {
  const elsewhere = crate.source && crate.source !== CRATES_IO ? CRATES_IO.replace("registry+", "") : null;
  const deps = declarationsOf(crate).map(({ key, name, kind, target, features, defaults, entry }) => ({
    name: key,
    package: name === key ? undefined : name,
    req: entry.version ?? "*",
    features,
    optional: entry.optional ?? false,
    default_features: defaults,
    target: target ?? null,
    kind,
    registry: entry["registry-index"] ?? elsewhere,
  }));
  const { name, features = {}, yanked = false, pubtime } = crate;
  const rust_version = crate.package?.["rust-version"];
  return `${JSON.stringify({ name, vers: versionOf(crate), deps, cksum: checksum, features: {}, features2: features, v: 2, yanked, pubtime, rust_version })}\n`;
}

function originalSource(source: string) {
  const [address, query] = source.replace(/^(?:registry|git)\+|#.*/g, "").split("?");
  return source.startsWith("git+")
    ? { git: address, ...Object.fromEntries(new URLSearchParams(query)) }
    : { registry: address };
}

/** A local registry per registry and a vendor folder per git source, with the Cargo config that puts them in place. */
export function crateSources(crates: CrateSpec[]) {
  const files: Files = {};
  const checksums = new Map<CrateSpec, string>();
  const config: Record<string, unknown> = {};
  const sources = [...new Set([CRATES_IO, ...crates.map(({ source = CRATES_IO }) => source)])];
  const folderOf = (source: string) =>
    `${source.startsWith("git+") ? "vendor" : "registry"}${sources.indexOf(source) || ""}`;
  for (const source of sources) {
    const folder = folderOf(source);
    const original = source === CRATES_IO ? {} : originalSource(source);
    config[source === CRATES_IO ? "crates-io" : `original-${folder}`] = { ...original, "replace-with": folder };
    config[folder] = source.startsWith("git+") ? { directory: folder } : { "local-registry": folder };
    if (!source.startsWith("git+")) files[`${folder}/index/config.json`] = "{}";
  }
  for (const crate of crates) {
    const folder = folderOf(crate.source ?? CRATES_IO);
    const stem = `${folder}/${crate.name}-${versionOf(crate)}`;
    if (crate.source?.startsWith("git+")) {
      for (const [path, content] of Object.entries(sourceFiles(crate))) files[`${stem}/${path}`] = content;
      files[`${stem}/.cargo-checksum.json`] = '{"files":{},"package":null}';
      continue;
    }
    const archive = crateArchive(crate);
    const index = `${folder}/index/${indexPath(crate.name)}`;
    checksums.set(crate, sha256(archive));
    files[`${stem}.crate`] = archive;
    files[index] = `${files[index] ?? ""}${indexLine(crate, sha256(archive))}`;
  }
  files[".cargo/config.toml"] = stringify({ source: config });
  return { files, checksums };
}
