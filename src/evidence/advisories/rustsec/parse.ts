import { dateOf, isDate } from "../../../base/calendar.ts";
import { Failure } from "../../../base/failure.ts";
import type { TextFile } from "../../../base/place.ts";
import { TableReader, type TomlDialect } from "../../../base/toml/table-reader.ts";
import { formatRequirement, tryParseRequirement } from "../../../project/cargo/requirement.ts";
import { type RegistrySource, tryParseSource } from "../../../project/cargo/source.ts";
import type { Advisory, Affected } from "../advisory.ts";

const OPENING_FENCE = "```toml";
const CLOSING_FENCE = /^[ \t]*```/m;
const TITLE = /^# (.*)$/m;

/** Unknown keys pass, since the format grows without notice. */
const DIALECT: TomlDialect = {
  mismatch: "is not",
  invalid: (place, problem) =>
    new Failure(`'${place.keyPath.at(-1)}' in the advisory ${place.file.path} ${problem}`, { place }),
  missing: ({ file }, key) => new Failure(`'${key}' in the advisory ${file.path} is missing`),
};

/** Reads a Markdown file with TOML front matter. */
export function parseAdvisory(file: TextFile): Advisory {
  const { frontMatter, markdown } = split(file);
  const document = TableReader.of(frontMatter, DIALECT);
  const fields = document.table("advisory") ?? document;
  const versions = document.table("versions") ?? document.missing("versions");
  const affected = document.table("affected");
  const heading = TITLE.exec(markdown);
  return {
    id: fields.requiredString("id"),
    package: fields.requiredString("package"),
    title: heading?.[1]?.trimEnd() ?? "",
    description: markdown.slice(heading ? heading.index + heading[0].length : 0).trim(),
    date: readDate(fields, "date") ?? fields.missing("date"),
    aliases: fields.strings("aliases") ?? [],
    related: fields.strings("related") ?? [],
    categories: fields.strings("categories") ?? [],
    keywords: fields.strings("keywords") ?? [],
    cvss: fields.string("cvss"),
    informational: fields.string("informational"),
    references: fields.strings("references") ?? [],
    source: readRegistry(fields),
    url: fields.string("url"),
    withdrawn: readDate(fields, "withdrawn"),
    license: fields.string("license") ?? "CC0-1.0",
    expectDeleted: fields.values["expect-deleted"] === true,
    versions: { patched: readRequirements(versions, "patched"), unaffected: readRequirements(versions, "unaffected") },
    affected: affected && readAffected(affected),
  };
}

function split({ path, text }: TextFile): { frontMatter: TextFile; markdown: string } {
  const opening = text.indexOf(OPENING_FENCE);
  const body = text.slice(opening + OPENING_FENCE.length);
  const closing = opening < 0 ? null : CLOSING_FENCE.exec(body);
  if (!closing) throw new Failure(`the advisory ${path} has no complete ${OPENING_FENCE} block`);
  // The line ends before the block stay, so that a fault is reported at its real line.
  const blankLines = text.slice(0, opening).replace(/[^\n]+/g, "");
  return {
    frontMatter: { path, text: blankLines + body.slice(0, closing.index) },
    markdown: body.slice(closing.index + closing[0].length),
  };
}

function readAffected(affected: TableReader): Affected {
  const functions = affected.tableOrEmpty("functions");
  const paths = functions.keys().sort();
  return {
    arch: affected.strings("arch") ?? [],
    os: affected.strings("os") ?? [],
    functions: Object.fromEntries(paths.map((path) => [path, readRequirements(functions, path)])),
  };
}

function readDate(table: TableReader, key: string): string | undefined {
  const value = table.get(key);
  const text = value instanceof Date ? dateOf(value.getTime()) : table.string(key);
  if (text === undefined || isDate(text)) return text;
  throw table.invalid(key, "is not a date of the form YYYY-MM-DD");
}

function readRequirements(table: TableReader, key: string): string[] {
  return (table.strings(key) ?? []).map((text) => {
    const requirement = tryParseRequirement(text);
    if (requirement) return formatRequirement(requirement);
    throw table.invalid(key, `has '${text}', which is no version requirement`);
  });
}

function readRegistry(table: TableReader): RegistrySource | undefined {
  const text = table.string("source");
  if (text === undefined) return undefined;
  const source = tryParseSource(text);
  if (source?.kind === "registry") return source;
  throw table.invalid("source", "does not start with registry+ or sparse+");
}
