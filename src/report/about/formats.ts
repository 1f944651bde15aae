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

/** The file's extension chooses the format. Standard output gets HTML. */
export function formatFor(path: string | undefined): Format {
  return (path !== undefined && BY_EXTENSION[extname(path).toLowerCase()]) || "html";
}
