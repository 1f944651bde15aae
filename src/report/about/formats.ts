import { extname } from "node:path";

export const ABOUT_FORMATS = ["handlebars", "json", "html", "markdown", "text"] as const;

export type AboutFormat = (typeof ABOUT_FORMATS)[number];

const BY_EXTENSION: Readonly<Record<string, AboutFormat>> = {
  ".json": "json",
  ".md": "markdown",
  ".markdown": "markdown",
  ".txt": "text",
  "": "text",
};

/** The file's extension chooses the format. Standard output gets HTML. */
export function formatFor(path: string | undefined): AboutFormat {
  return (path !== undefined && BY_EXTENSION[extname(path).toLowerCase()]) || "html";
}
