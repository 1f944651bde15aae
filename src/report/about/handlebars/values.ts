import { compareText } from "../../../base/ordering.ts";
import { isTable } from "../../../base/toml/parse.ts";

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
