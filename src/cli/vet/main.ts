import { Command, CommanderError } from "commander";
import { Failure } from "../../failure.ts";
import { safeText } from "../../report/terminal/safe-text.ts";
import type { Terminal, Tool } from "../terminal.ts";
import { VERSION_LINE } from "../version.ts";
import { Console } from "./console.ts";
import { defineCommands, type Run } from "./define-commands.ts";
import { FAILED, MISUSED } from "./exit-codes.ts";
import { addGlobalOptions, type GlobalOptions } from "./options.ts";

export const vet: Tool = async (args, terminal): Promise<number> => {
  let exitCode = 0;
  const program = new Command("deny vet")
    .description("Checks that every third-party crate has been audited, on a cargo-vet store")
    .version(VERSION_LINE, "-V, --version", "show the version")
    .helpOption("-h, --help", "show this help")
    .helpCommand("help [command]", "Show the help of a command")
    .exitOverride()
    .showHelpAfterError("Run with --help to see the usage.")
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: (text): void => terminal.stdout.write(text),
      writeErr: (text): void => terminal.stderr.write(safeText(text)),
      getOutHelpWidth: (): number => terminal.stdout.columns ?? 120,
      getErrHelpWidth: (): number => terminal.stderr.columns ?? 120,
    });
  addGlobalOptions(program);
  defineCommands(program, async (run) => {
    exitCode = await perform(run, terminal, program.opts<GlobalOptions>());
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

async function perform(run: Run, terminal: Terminal, options: GlobalOptions): Promise<number> {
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
