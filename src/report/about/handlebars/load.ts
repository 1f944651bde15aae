import { readdirSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { Failure } from "../../../base/failure.ts";
import { readTextFile } from "../../../base/files/read.ts";
import { parseTemplate } from "./parse.ts";
import type { TemplateSet } from "./render.ts";
import type { Template } from "./syntax.ts";

const EXTENSION = ".hbs";

/** Loads a file, or a directory in which each `.hbs` file is a partial named by its path and `name` is the entry. */
export function loadTemplates(path: string, name: string | undefined): TemplateSet {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    const file = readTextFile(path);
    return { entry: parseTemplate(file), partials: new Map(), usesCrlf: isAllCrlf(file.text) };
  }
  const partials = new Map<string, Template>();
  for (const file of readdirSync(path, { recursive: true, encoding: "utf8" }).sort()) {
    // Editors leave hidden files and `#backups` around.
    if (!file.endsWith(EXTENSION) || /^[.#]/.test(basename(file))) continue;
    partials.set(file.slice(0, -EXTENSION.length).replaceAll("\\", "/"), parseTemplate(readTextFile(join(path, file))));
  }
  if (partials.size === 0) throw new Failure(`${path} holds no ${EXTENSION} file`, { remedy: "check the path" });
  const entry = name === undefined ? undefined : partials.get(name);
  if (entry) return { entry, partials, usesCrlf: isAllCrlf(readTextFile(join(path, name + EXTENSION)).text) };
  throw new Failure(name === undefined ? `${path} is a directory of templates` : `${path} has no template '${name}'`, {
    remedy: `say which to render with --name: ${[...partials.keys()].join(", ")}`,
  });
}

/** A stray CRLF in a template does not change the line ends of the whole output. */
function isAllCrlf(text: string): boolean {
  return text.includes("\r\n") && !/(?<!\r)\n/.test(text);
}
