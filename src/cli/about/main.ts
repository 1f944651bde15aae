import { type Command, CommanderError } from "commander";
import { Session } from "../session.ts";
import type { Terminal, Tool } from "../terminal.ts";
import { aboutProgram } from "./program.ts";

/** cargo-about's exit codes. */
const [FAILED, BAD_USAGE] = [1, 2];

export const about: Tool = async (args, terminal) => {
  let exitCode = BAD_USAGE;
  const program = aboutProgram(terminal, async (options, command) => {
    const session = new Session(terminal, options, async () => program);
    const completed = await session.perform(() => command(session).then(() => 0));
    exitCode = completed === 0 ? 0 : FAILED;
  });
  try {
    await program.parseAsync(args, { from: "user" });
    return exitCode;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    return error.exitCode === 0 ? 0 : BAD_USAGE;
  }
};

/** For shell completions. */
export function commandTree(terminal: Terminal): Command {
  return aboutProgram(terminal, async () => undefined);
}
