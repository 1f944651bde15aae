import type { Command } from "commander";
import type { Session } from "./session.ts";
import type { Examples } from "./usage.ts";

/** Each file in `commands/` exports one of these as `subcommand`. It is loaded only when it is named. */
export interface Subcommand {
  readonly examples: Examples;
  /** Declares its own arguments and flags. The root flags are added afterwards. */
  define(command: Command): void;
  /** Gives the exit code. Its own values are in `command.opts()` and `command.args`. */
  run(session: Session, command: Command): Promise<number>;
}
