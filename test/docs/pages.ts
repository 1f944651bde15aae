import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/example.ts";

export interface Block {
  language: string;
  /** What follows the language on the fence: a file name, or `skip`. */
  remark: string;
  text: string;
  line: number;
}

function blocksOf(markdown: string): Block[] {
  return [...markdown.matchAll(/^( {0,3})(`{3,})(\w*) *(.*)\n([\s\S]*?)^ *\2$/gm)].map((match) => ({
    language: match[3],
    remark: match[4],
    text: match[5].replace(new RegExp(`^${match[1]}`, "gm"), ""),
    line: markdown.slice(0, match.index).split("\n").length,
  }));
}

const manual = readdirSync(join(ROOT, "docs"), { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name.replaceAll("\\", "/")}`);

export const PAGES = ["README.md", ...manual.sort()].map((path) => {
  const text = readFileSync(join(ROOT, path), "utf8");
  return { path, text, blocks: blocksOf(text) };
});
