import type { Level } from "../diagnostics/diagnostic.ts";
import type { ProblemDetails } from "./problems.ts";
import { oneOf, refine, type Shape, string } from "./shape.ts";

export const level: Shape<Level> = oneOf("allow", "warn", "deny");

/** A rule covers the dependencies of every crate, of workspace members, of other crates, or of none. */
export type Reach = "all" | "workspace" | "transitive" | "none";

export const reach: Shape<Reach> = oneOf("all", "workspace", "transitive", "none");

/** The URL must be absolute, and is kept as written. */
export const url: Shape<string> = refine(
  string,
  (text, place, problems) => {
    if (URL.canParse(text)) return text;
    const [, host, path] = /^([^@/:]+@[^/:]+):\/?(.*)$/.exec(text) ?? [];
    const value = `ssh://${host}/${path}`;
    const advice: ProblemDetails = host
      ? { remedy: `write it as "${value}"`, edits: [{ kind: "set", place, value }] }
      : { remedy: "begin it with a scheme, such as https://" };
    return problems.error(place, `'${text}' is not a URL`, advice);
  },
  { title: "URL" },
);

export const sha256: Shape<string> = refine(
  string,
  (text, place, problems) =>
    /^[0-9a-f]{64}$/i.test(text)
      ? text.toLowerCase()
      : problems.error(place, "this is not a SHA-256 checksum", { remedy: "write its 64 hexadecimal digits" }),
  { title: "SHA-256", pattern: "^[0-9a-fA-F]{64}$" },
);

export interface Duration {
  readonly text: string;
  readonly milliseconds: number;
}

const DAY = 86_400;
const AMOUNT = String.raw`(\d+(?:\.\d*)?|\.\d+)`;
const [Y, M, D, H, S, W] = [..."YMDHSW"].map((unit) => `(?:${AMOUNT}${unit})?`);
const PATTERN = `^P${Y}${M}${D}(?:T${H}${M}${S})?${W}$`;
/** The units are in the order of the pattern. */
const SECONDS = [365 * DAY, 30.43 * DAY, DAY, 3600, 60, 1, 7 * DAY];

/** Parses an RFC 3339 duration, such as `P90D` or `PT15M`. */
export function tryParseDuration(text: string): Duration | undefined {
  const amounts = new RegExp(PATTERN).exec(text)?.slice(1);
  if (!amounts?.some((amount) => amount !== undefined)) return undefined;
  const seconds = SECONDS.reduce((sum, unit, index) => sum + unit * Number(amounts[index] ?? 0), 0);
  return { text, milliseconds: seconds * 1000 };
}

export const duration: Shape<Duration> = refine(
  string,
  (text, place, problems) =>
    tryParseDuration(text) ??
    problems.error(place, `'${text}' is not a duration`, {
      code: "custom",
      remedy: 'write it like "P90D" (90 days), "P2W", "P1Y6M" or "PT15M" (15 minutes)',
    }),
  { title: "duration", pattern: PATTERN },
);
