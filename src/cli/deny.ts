import { CommanderError } from "commander";
import { INCOMPLETE } from "./exit-code.ts";
import { Program, USER } from "./program.ts";
import { RootFlags } from "./root-options.ts";
import { Session } from "./session.ts";
import type { Terminal } from "./terminal.ts";

export async function deny(args: readonly string[], terminal: Terminal): Promise<number> {
  const flags = new RootFlags();
  let exitCode = INCOMPLETE;
  const program = new Program(terminal, flags, async (subcommand, command) => {
    const session = new Session(terminal, flags.values, () => program.complete());
    terminal.onInterrupt(() => {
      session.environment.log("error", "interrupted before the run was complete");
      return INCOMPLETE;
    });
    exitCode = await session.perform(() => subcommand.run(session, command));
  });
  try {
    await program.root.parseAsync(args, USER);
    return exitCode;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    return error.exitCode === 0 ? 0 : INCOMPLETE;
  }
}
