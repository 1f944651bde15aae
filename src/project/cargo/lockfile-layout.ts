import type { TomlTable } from "../../base/toml/parse.ts";

const TEXT = '[^"\\\\\\0-\\x1f\\x7f]*';
const HEADER = /^(?:#[ -~]*\n)*(?:version = (\d)\n)?/;
const PACKAGE = new RegExp(
  `\\n*\\[\\[package\\]\\]\\nname = "(${TEXT})"\\nversion = "(${TEXT})"\\n(?:source = "(${TEXT})"\\n)?` +
    `(?:checksum = "(${TEXT})"\\n)?(?:dependencies = \\[\\n((?: "${TEXT}",\\n)+)\\]\\n)?`,
  "y",
);

/**
 * Reads a lockfile that is laid out exactly as Cargo writes one, five times faster than a TOML parser does.
 * Undefined for any other text.
 */
export function parseCargoLayout(original: string): TomlTable | undefined {
  const text = original.includes("\r") ? original.replaceAll("\r\n", "\n") : original;
  const [header = "", version] = HEADER.exec(text) ?? [];
  const packages: TomlTable[] = [];
  PACKAGE.lastIndex = header.length;
  while (PACKAGE.lastIndex < text.length) {
    const match = PACKAGE.exec(text);
    if (!match) return undefined;
    const dependencies = match[5]?.slice(2, -3).split('",\n "');
    packages.push({ name: match[1], version: match[2], source: match[3], checksum: match[4], dependencies });
  }
  return { version: version === undefined ? undefined : Number(version), package: packages };
}
