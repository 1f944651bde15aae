import { basename } from "node:path";
import { dispatch } from "./dispatch.ts";
import { exitAfter } from "./exit.ts";
import type { Terminal } from "./terminal.ts";
import { VERSION_LINE } from "./version.ts";

async function main(terminal: Terminal): Promise<number> {
  const [, program = "", ...words] = process.argv;
  const linked = /^cargo-(deny|audit|about|vet)(?:\.\w+)?$/.exec(basename(program))?.[1] ?? "deny";
  // Cargo repeats the subcommand's name as the first argument.
  const args = words[0] === linked ? words.slice(1) : words;
  if (linked === "deny" && args.length === 1 && (args[0] === "--version" || args[0] === "-V")) {
    terminal.stdout.write(`${VERSION_LINE}\n`);
    return 0;
  }
  return dispatch(linked === "deny" ? args : [linked, ...args], terminal);
}

exitAfter(main);
