import { type Command, CommanderError } from "commander";
import { Failure } from "../base/failure.ts";
import { Session } from "./session.ts";
import type { FailureCodes, Terminal } from "./terminal.ts";

/** Runs the command that the line names. The work gives its exit code. */
export type Perform = (session: Session, work: () => Promise<number>) => Promise<void>;

/** Takes the words of any of the four tools to an exit code, which is a failure until a command has given its own. */
export async function runCommandLine(
  args: readonly string[],
  terminal: Terminal,
  codes: FailureCodes,
  defineProgram: (perform: Perform) => Command,
): Promise<number> {
  let exitCode = codes.incomplete;
  const program = defineProgram(async (session, work) => {
    terminal.onInterrupt(() => {
      session.environment.log("error", "interrupted before the run was complete");
      return codes.incomplete;
    });
    exitCode = (await session.perform(work)) ?? codes.incomplete;
  });
  try {
    await program.parseAsync(args, { from: "user" });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : codes.misused;
    if (!(error instanceof Failure)) throw error;
    await new Session(terminal, { color: "never" }).showFailure(error);
    return codes.incomplete;
  }
}
