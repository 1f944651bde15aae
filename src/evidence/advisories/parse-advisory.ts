import { Failure } from "../../base/failure.ts";
import { type KeyPlace, placeBelow, type TextFile } from "../../base/place.ts";
import { isTable, parseToml, type TomlTable } from "../../base/toml/parse.ts";
import { formatRequirement, tryParseRequirement } from "../../project/cargo/requirement.ts";
import { type RegistrySource, tryParseSource } from "../../project/cargo/source.ts";
import type { Advisory, Affected } from "./advisory.ts";
import { dateOf, isDate } from "./calendar.ts";

const OPENING_FENCE = "```toml";
const CLOSING_FENCE = /^[ \t]*```/m;
const TITLE = /^# (.*)$/m;

/** Reads a Markdown file with TOML front matter. */
export function parseAdvisory(file: TextFile): Advisory {
  const { frontMatter, markdown } = split(file);
  const document = new Fields(parseToml(frontMatter), { file: frontMatter, keyPath: [] });
  const fields = document.table("advisory") ?? document;
  const versions = document.table("versions") ?? document.refuse("versions", "is missing");
  const affected = document.table("affected");
  const heading = TITLE.exec(markdown);
  return {
    id: fields.text("id") ?? fields.refuse("id", "is missing"),
    package: fields.text("package") ?? fields.refuse("package", "is missing"),
    title: heading?.[1]?.trimEnd() ?? "",
    description: markdown.slice(heading ? heading.index + heading[0].length : 0).trim(),
    date: fields.date("date") ?? fields.refuse("date", "is missing"),
    aliases: fields.texts("aliases"),
    related: fields.texts("related"),
    categories: fields.texts("categories"),
    keywords: fields.texts("keywords"),
    cvss: fields.text("cvss"),
    informational: fields.text("informational"),
    references: fields.texts("references"),
    source: fields.registry("source"),
    url: fields.text("url"),
    withdrawn: fields.date("withdrawn"),
    license: fields.text("license") ?? "CC0-1.0",
    expectDeleted: fields.values["expect-deleted"] === true,
    versions: { patched: versions.requirements("patched"), unaffected: versions.requirements("unaffected") },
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

function readAffected(affected: Fields): Affected {
  const functions = affected.table("functions");
  const paths = Object.keys(functions?.values ?? {}).sort();
  return {
    arch: affected.texts("arch"),
    os: affected.texts("os"),
    functions: Object.fromEntries(paths.map((path) => [path, functions?.requirements(path) ?? []])),
  };
}

/** Typed access to one table. Unknown keys pass, since the format grows without notice. */
class Fields {
  readonly values: TomlTable;
  private readonly place: KeyPlace;

  constructor(values: TomlTable, place: KeyPlace) {
    this.values = values;
    this.place = place;
  }

  refuse(key: string, fault: string): never {
    const message = `'${key}' in the advisory ${this.place.file.path} ${fault}`;
    throw new Failure(message, { place: key in this.values ? placeBelow(this.place, key) : undefined });
  }

  table(key: string): Fields | undefined {
    const value = this.values[key];
    if (value === undefined) return undefined;
    return isTable(value) ? new Fields(value, placeBelow(this.place, key)) : this.refuse(key, "is not a table");
  }

  text(key: string): string | undefined {
    const value = this.values[key];
    return value === undefined || typeof value === "string" ? value : this.refuse(key, "is not a string");
  }

  texts(key: string): string[] {
    const value = this.values[key] ?? [];
    const isValid = Array.isArray(value) && value.every((item) => typeof item === "string");
    return isValid ? value : this.refuse(key, "is not a list of strings");
  }

  date(key: string): string | undefined {
    const value = this.values[key];
    const text = value instanceof Date ? dateOf(value.getTime()) : this.text(key);
    return text === undefined || isDate(text) ? text : this.refuse(key, "is not a date of the form YYYY-MM-DD");
  }

  requirements(key: string): string[] {
    return this.texts(key).map((text) =>
      formatRequirement(
        tryParseRequirement(text) ?? this.refuse(key, `has '${text}', which is no version requirement`),
      ),
    );
  }

  registry(key: string): RegistrySource | undefined {
    const text = this.text(key);
    if (text === undefined) return undefined;
    const source = tryParseSource(text);
    return source?.kind === "registry" ? source : this.refuse(key, "does not start with registry+ or sparse+");
  }
}
