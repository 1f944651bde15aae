import { TOOLS } from "./command-table.ts";
import { lazy } from "./lazy.ts";
import type { Terminal } from "./terminal.ts";

/** Hands the line to the tool that it names, or else to `deny` itself. Neither loads the other's code. */
export async function dispatch(words: readonly string[], terminal: Terminal): Promise<number> {
  const args = splitLetters(words);
  const [name, ...rest] = args[0] === "help" ? [...args.slice(1), "--help"] : args;
  const named = TOOLS.find((entry) => entry.name === name);
  const { tool } = await (named?.load() ?? lazy.deny());
  return tool.run(named ? rest : args, terminal);
}

/** The tools that this one replaces take `-f=json` for `-f json`. */
function splitLetters(words: readonly string[]): string[] {
  const end = words.includes("--") ? words.indexOf("--") : words.length;
  return words.flatMap((word, index) =>
    index < end && /^-[a-z]=/i.test(word) ? [word.slice(0, 2), word.slice(3)] : word,
  );
}
