import { formatValue } from "../../base/toml/format.ts";
import { isTable } from "../../base/toml/parse.ts";
import type { JsonSchema } from "./shape.ts";

/** `deny explain` and the reference page describe a key with these fields. */
export interface KeyReference {
  /** The path is dotted, even for a key in the entries of a list. */
  readonly path: string;
  readonly type: string;
  /** The default is written as TOML. */
  readonly fallback: string | undefined;
  readonly isRequired: boolean;
  readonly isRetired: boolean;
  readonly description: string;
}

const SPEC_KEYS = new Set(["crate", "name", "version"]);

/** Lists every key of a schema, each table before its own keys. */
export function keysOf(schema: JsonSchema, prefix = ""): KeyReference[] {
  const keys = tablesIn(schema).flatMap(({ properties, required }) => {
    // Every package spec has the same three keys, which are described once with the specs.
    const isSpec = isTable(properties) && "crate" in properties;
    return Object.entries(isTable(properties) ? properties : {}).flatMap(([key, own]) => {
      if (!isTable(own) || (isSpec && SPEC_KEYS.has(key))) return [];
      const reference: KeyReference = {
        path: prefix + key,
        type: typeOf(own),
        fallback: own.default === undefined || isTable(own.default) ? undefined : formatValue(own.default),
        isRequired: Array.isArray(required) && required.includes(key),
        isRetired: own.deprecated === true,
        description: String(own.description ?? ""),
      };
      return [reference, ...keysOf(own, `${prefix}${key}.`)];
    });
  });
  return keys.filter(({ path }, index) => keys.findIndex((other) => other.path === path) === index);
}

function choicesOf({ anyOf }: JsonSchema): JsonSchema[] {
  return Array.isArray(anyOf) ? anyOf.filter(isTable) : [];
}

function tablesIn(schema: JsonSchema): JsonSchema[] {
  if (isTable(schema.items)) return tablesIn(schema.items);
  return isTable(schema.properties) ? [schema] : choicesOf(schema).flatMap(tablesIn);
}

function typeOf(schema: JsonSchema): string {
  const { title, enum: words, items, type = "" } = schema;
  if (typeof title === "string") return title;
  if (Array.isArray(words)) return words.map((word) => `\`${formatValue(word)}\``).join(", ");
  if (isTable(items)) return `list of ${typeOf(items)}`;
  const choices = new Set(choicesOf(schema).flatMap((choice) => typeOf(choice).split(" or ")));
  return [...choices].join(" or ") || (type === "object" ? "table" : String(type));
}
