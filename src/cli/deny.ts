import { runCommandLine } from "./command-line.ts";
import { INCOMPLETE } from "./exit-code.ts";
import { Program } from "./program.ts";
import { RootFlags } from "./root-options.ts";
import { Session } from "./session.ts";
import type { Tool } from "./terminal.ts";

export const deny: Tool = (args, terminal) =>
  runCommandLine(args, terminal, { incomplete: INCOMPLETE, misused: INCOMPLETE }, (perform) => {
    const flags = new RootFlags();
    const program: Program = new Program(terminal, flags, (subcommand, command) => {
      const session = new Session(terminal, flags.values, { commandTree: () => program.complete() });
      return perform(session, () => subcommand.run(session, command));
    });
    return program.root;
  });
