import type { Command } from "commander";
import type { Session } from "./session.ts";

/** What each file in `commands/` exports as `subcommand`. It is loaded only when it is named. */
export interface Subcommand {
  /** Pairs of a command line and what it does, for the help. */
  readonly examples: readonly (readonly [string, string])[];
  /** Declares its own arguments and flags. The root flags are added afterwards. */
  define(command: Command): void;
  /** Gives the exit code. Its own values are in `command.opts()` and `command.args`. */
  run(session: Session, command: Command): Promise<number>;
}
