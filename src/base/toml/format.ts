import { isTable } from "./parse.ts";

/** Writes a value as TOML on one line. */
export function formatValue(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value).replaceAll("\x7f", "\\u007f");
  if (Array.isArray(value)) return `[${value.map(formatValue).join(", ")}]`;
  if (value instanceof Date) return value.toISOString();
  if (!isTable(value)) return String(value);
  const pairs = Object.entries(value).filter(([, item]) => item !== undefined);
  return pairs.length === 0 ? "{}" : `{ ${pairs.map(([key, item]) => formatPair(key, item)).join(", ")} }`;
}

export function formatKey(key: string): string {
  return /^[\w-]+$/.test(key) ? key : formatValue(key);
}

export function formatPair(key: string, value: unknown): string {
  return `${formatKey(key)} = ${formatValue(value)}`;
}
