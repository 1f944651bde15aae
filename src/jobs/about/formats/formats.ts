import { extname } from "node:path";

export const FORMATS = ["handlebars", "json", "html", "markdown", "text"] as const;

export type Format = (typeof FORMATS)[number];

const BY_EXTENSION: Readonly<Record<string, Format>> = {
  ".json": "json",
  ".md": "markdown",
  ".markdown": "markdown",
  ".txt": "text",
  "": "text",
};

/** What a file's name asks for; HTML for standard output. */
export function formatFor(path: string | undefined): Format {
  return (path !== undefined && BY_EXTENSION[extname(path).toLowerCase()]) || "html";
}
