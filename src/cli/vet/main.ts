import { Command } from "commander";
import { Tool } from "../command-line.ts";
import { configureProgram, type Examples, examplesText } from "../usage.ts";
import { Console, FAILED, MISUSED } from "./console.ts";
import { defineCommands } from "./define-commands.ts";
import { addGlobalOptions, type GlobalOptions } from "./options.ts";

const EXAMPLES: Examples = [
  ["deny vet init", "start a store that exempts today's crates"],
  ["deny vet --locked", "check from the committed files alone, as in CI"],
  ["deny vet suggest", "see the smallest reviews"],
  ["deny vet diff libc 0.2.1 0.2.2", "review an update, and then run `deny vet certify`"],
];

export const tool = new Tool({ incomplete: FAILED, misused: MISUSED }, (terminal, perform) => {
  const program = configureProgram(new Command("deny vet"), terminal)
    .description("Checks that every third-party crate has been audited, on a cargo-vet store")
    .helpCommand("help [command]", "Show the help of a command")
    .addHelpText("after", () => examplesText(EXAMPLES));
  program.configureHelp({ ...program.configureHelp(), showGlobalOptions: true });
  addGlobalOptions(program);
  defineCommands(program, async (run) => {
    const console = new Console(terminal, program.opts<GlobalOptions>());
    const work = async (): Promise<number> => console.complete((await run(console)) ?? 0);
    await perform(console.session, work).finally(() => console.flush());
  });
  return program;
});
