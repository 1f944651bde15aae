import type { Level } from "../diagnostics/diagnostic.ts";
import { oneOf, refine, type Shape, string } from "./shape.ts";

export const level: Shape<Level> = oneOf("allow", "warn", "deny");

/** Whose dependencies a rule covers: everyone's, the workspace members', other crates', or no one's. */
export type Reach = "all" | "workspace" | "transitive" | "none";

export const reach: Shape<Reach> = oneOf("all", "workspace", "transitive", "none");

/** An absolute URL, as written. */
export const url: Shape<string> = refine(
  string,
  (text, place, problems) => {
    if (URL.canParse(text)) return text;
    const [, host, path] = /^([^@/:]+@[^/:]+):\/?(.*)$/.exec(text) ?? [];
    const remedy = host ? `write it as "ssh://${host}/${path}"` : "begin it with a scheme, such as https://";
    return problems.error(place, `'${text}' is not a URL`, { remedy });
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
