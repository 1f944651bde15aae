import { type Command, CommanderError } from "commander";
import { Failure } from "../base/failure.ts";
import { Session } from "./session.ts";
import type { Terminal } from "./terminal.ts";

/** Runs the command that the line names. The work gives its exit code. */
export type Perform = (session: Session, work: () => Promise<number>) => Promise<void>;

/** A tool exits with these when it has no result. Each has the codes of the tool that it stands in for. */
interface FailureCodes {
  readonly incomplete: number;
  /** The command line is wrong. */
  readonly misused: number;
}

/** A tool, such as `deny audit`, has a command line of its own. */
export class Tool {
  private readonly codes: FailureCodes;
  /** Makes the tree of commands. Shell completions call this too. */
  readonly define: (terminal: Terminal, perform: Perform) => Command;

  constructor(codes: FailureCodes, define: Tool["define"]) {
    this.codes = codes;
    this.define = define;
  }

  /** Takes the words after the tool's name to an exit code, which is a failure until a command has given its own. */
  async run(args: readonly string[], terminal: Terminal): Promise<number> {
    const { codes } = this;
    let exitCode = codes.incomplete;
    const program = this.define(terminal, async (session, work) => {
      terminal.onInterrupt(() => {
        session.environment.log("error", "interrupted before the run was complete");
        return codes.incomplete;
      });
      exitCode = (await session.perform(work)) ?? codes.incomplete;
    });
    // Commander ends its `help` command with the exit code of the process, which is still a failure then.
    let wantsHelp = false;
    program.addHelpText("afterAll", ({ error }) => {
      wantsHelp = !error;
      return "";
    });
    try {
      await program.parseAsync(args, { from: "user" });
      return exitCode;
    } catch (error) {
      if (error instanceof CommanderError) return wantsHelp || error.exitCode === 0 ? 0 : codes.misused;
      if (!(error instanceof Failure)) throw error;
      await new Session(terminal, { color: "never" }).showFailure(error);
      return codes.incomplete;
    }
  }
}
