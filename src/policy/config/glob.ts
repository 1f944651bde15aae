import { libraries } from "../../base/lazy.ts";
import { refine, type Shape, string } from "./shape.ts";

/** A token is an escape, a character class, or any single character. */
const TOKEN = /\\.|\[(?:[!^].|[^!^])(?:\[:\w+:\]|[^\]])*\]|./gsu;

/** Globs follow Rust's globset, in which `*` and `?` also match `/`. */
export const glob: Shape<string> = refine(
  string,
  (text, place, problems) => {
    const fault = faultIn(text);
    const remedy = "correct it, or put a backslash before a character that should stand for itself";
    return fault ? problems.error(place, `'${text}' is not a glob: ${fault}`, { remedy }) : text;
  },
  { title: "glob" },
);

function faultIn(pattern: string): string | undefined {
  let depth = 0;
  for (const [token] of pattern.matchAll(TOKEN)) {
    if (token === "\\") return "it ends in a backslash";
    if (token === "[") return "a '[' is not closed";
    if (token === "{") depth++;
    if (token === "}" && depth-- === 0) return "a '}' closes nothing";
    const backwards = [...token.matchAll(/(?!^)(.)-([^\]])/gu)].find(([, from = "", to = ""]) => from > to);
    if (backwards) return `the range '${backwards[0]}' runs backwards`;
  }
  return depth > 0 ? "a '{' is not closed" : undefined;
}

export type GlobCompiler = (pattern: string) => (text: string) => boolean;

export async function loadGlobCompiler(): Promise<GlobCompiler> {
  const { default: picomatch } = await libraries.picomatch();
  const options = { bash: true, dot: true, posix: true, strictSlashes: true, fastpaths: false, windows: false };
  return (pattern) => {
    if (pattern === "") return () => false;
    const expression = picomatch.makeRe(forPicomatch(pattern), { ...options, literalBrackets: false });
    return (text) => expression.test(text);
  };
}

/** Escapes what only picomatch takes for syntax, and spells out what it reads more narrowly. */
function forPicomatch(pattern: string): string {
  return pattern
    .replace(TOKEN, (token) => {
      if (token === "?") return "{?,/}";
      if (/^\\\w$/.test(token)) return token.slice(1);
      return /^[()|+@!"$^.]$/.test(token) ? `\\${token}` : token;
    })
    .replace(/(?<!\\)\{([^{},]*)\}/g, "$1");
}
