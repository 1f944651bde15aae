import type { Command } from "commander";
import { runCommandLine } from "../command-line.ts";
import { Session } from "../session.ts";
import type { Terminal, Tool } from "../terminal.ts";
import { aboutProgram } from "./program.ts";

/** cargo-about's exit codes. */
const CODES = { incomplete: 1, misused: 2 };

export const about: Tool = (args, terminal) =>
  runCommandLine(args, terminal, CODES, (perform) =>
    aboutProgram(terminal, (options, command) => {
      const session = new Session(terminal, options);
      return perform(session, () => command(session).then(() => 0));
    }),
  );

/** For shell completions. */
export function commandTree(terminal: Terminal): Command {
  return aboutProgram(terminal, async () => undefined);
}
