import { Failure } from "../../../base/failure.ts";
import { compareText } from "../../../base/ordering.ts";
import { isTable } from "../../../base/toml/parse.ts";
import type { Template, ValuePath } from "./syntax.ts";

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#x27;",
  "`": "&#x60;",
  "=": "&#x3D;",
};

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"'`=]/g, (character) => ENTITIES[character] ?? character);
}

export function display(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(display).join(", ")}]`;
  return isTable(value) ? "[object]" : String(value ?? "");
}

/** Unlike in JavaScript, an empty array or object is false. */
export function isTruthy(value: unknown): boolean {
  return typeof value === "object" ? sizeOf(value) > 0 : Boolean(value);
}

/** A string counts its UTF-8 bytes. */
export function sizeOf(value: unknown): number {
  if (typeof value === "string") return Buffer.byteLength(value);
  return Array.isArray(value) ? value.length : isTable(value) ? Object.keys(value).length : 0;
}

/** Templates see the keys of an object in sorted order. */
export function entriesOf(value: unknown): [key: string | number, value: unknown][] {
  if (Array.isArray(value)) return [...value.entries()];
  return isTable(value) ? Object.entries(value).sort(([a], [b]) => compareText(a, b)) : [];
}

export function fieldOf(value: unknown, key: string): unknown {
  return isTable(value) && Object.hasOwn(value, key) ? value[key] : undefined;
}

export function isEqual(a: unknown, b: unknown): boolean {
  return typeof a === "object" || typeof b === "object" ? prettyJson(a) === prettyJson(b) : a === b;
}

/** Returns NaN for values that have no order, so that every comparison with them is false. */
export function compare(a: unknown, b: unknown): number {
  if (typeof a === "string" && typeof b === "string") return compareText(a, b);
  if (typeof a === "boolean" && typeof b === "boolean") return Number(a) - Number(b);
  return asNumber(a) - asNumber(b);
}

function asNumber(value: unknown): number {
  if (typeof value === "number") return value;
  return typeof value === "string" && /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[-+]?\d+)?$/i.test(value) ? Number(value) : NaN;
}

export function prettyJson(value: unknown, indent = ""): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value ?? null);
  const inner = `${indent}  `;
  const lines = entriesOf(value).map(
    ([key, item]) => `\n${inner}${typeof key === "string" ? `${JSON.stringify(key)}: ` : ""}${prettyJson(item, inner)}`,
  );
  const content = lines.length > 0 ? `${lines.join(",")}\n${indent}` : "";
  return Array.isArray(value) ? `[${content}]` : `{${content}}`;
}

/** A scope says what names mean inside one `each`, `with` or partial. */
export interface TemplateScope {
  readonly parent: TemplateScope | undefined;
  readonly context: unknown;
  /** These are `@index`, `@key`, `@first` and `@last`. */
  readonly variables: Readonly<Record<string, unknown>>;
  /** Aliases come from `as |name|` and from a partial's named arguments. */
  readonly aliases: ReadonlyMap<string, unknown>;
  readonly inlinePartials: Map<string, Template>;
}

export function enter(
  parent: TemplateScope | undefined,
  context: unknown,
  own: Partial<TemplateScope> = {},
): TemplateScope {
  return { parent, context, variables: parent?.variables ?? {}, aliases: new Map(), inlinePartials: new Map(), ...own };
}

/** Lists a scope and those around it, innermost first. */
export function outwards(scope: TemplateScope): TemplateScope[] {
  const chain: TemplateScope[] = [];
  for (let next: TemplateScope | undefined = scope; next; next = next.parent) chain.push(next);
  return chain;
}

export function resolve({ base, levelsUp, keys }: ValuePath, scope: TemplateScope): unknown {
  const chain = outwards(scope);
  const [first = "", ...rest] = keys;
  if (base === "variable") return fieldOf(chain[levelsUp]?.variables, first);
  if (base === "root") return keys.reduce(descend, chain.at(-1)?.context);
  const aliased = chain.find(({ aliases }) => aliases.has(first));
  if (aliased) return rest.reduce(descend, aliased.aliases.get(first));
  return keys.reduce(descend, (chain[levelsUp] ?? scope).context);
}

function descend(value: unknown, key: string): unknown {
  if (!Array.isArray(value)) return fieldOf(value, key);
  if (/^\d+$/.test(key)) return value[Number(key)];
  throw new Failure(`a list has no field '${key}'`, {
    remedy: "go through it with {{#each}}, take an item with `.[0]`, or count it with `len`",
  });
}
