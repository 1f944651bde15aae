import { Command, CommanderError } from "commander";
import { Failure } from "../../base/failure.ts";
import { safeText } from "../../report/terminal/safe-text.ts";
import type { Terminal, Tool } from "../terminal.ts";
import { configureProgram, type Examples, examplesText } from "../usage.ts";
import { Console } from "./console.ts";
import { defineCommands, type Perform, type Run } from "./define-commands.ts";
import { FAILED, MISUSED } from "./exit-codes.ts";
import { addGlobalOptions, type GlobalOptions } from "./options.ts";

const EXAMPLES: Examples = [
  ["deny vet init", "start a store that exempts today's crates"],
  ["deny vet --locked", "check from the committed files alone, as in CI"],
  ["deny vet suggest", "see the smallest reviews"],
  ["deny vet diff libc 0.2.1 0.2.2", "review an update, and then run `deny vet certify`"],
];

export function commandTree(terminal: Terminal, perform: Perform = async (): Promise<void> => undefined): Command {
  const program = configureProgram(new Command("deny vet"), terminal)
    .description("Checks that every third-party crate has been audited, on a cargo-vet store")
    .helpCommand("help [command]", "Show the help of a command")
    .addHelpText("after", () => examplesText(EXAMPLES));
  program.configureHelp({ ...program.configureHelp(), showGlobalOptions: true });
  addGlobalOptions(program);
  defineCommands(program, perform);
  return program;
}

export const vet: Tool = async (args, terminal): Promise<number> => {
  let exitCode = 0;
  const program = commandTree(terminal, async (run) => {
    exitCode = await runReporting(run, terminal, program.opts<GlobalOptions>());
  });
  try {
    await program.parseAsync(args, { from: "user" });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : MISUSED;
    if (!(error instanceof Failure)) throw error;
    terminal.stderr.write(`error: ${safeText(error.message)}\n`);
    return FAILED;
  }
};

async function runReporting(run: Run, terminal: Terminal, options: GlobalOptions): Promise<number> {
  const console = new Console(terminal, options);
  try {
    return (await run(console)) ?? 0;
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    await console.fail(error);
    return FAILED;
  } finally {
    console.flush();
  }
}
