import { Command } from "commander";
import { memoized } from "../base/memoize.ts";
import { INCOMPLETE } from "../jobs/check/verdict.ts";
import { type Perform, Tool } from "./command-line.ts";
import { SUBCOMMANDS, TOOLS } from "./command-table.ts";
import { RootFlags } from "./root-options.ts";
import { Session } from "./session.ts";
import type { Terminal } from "./terminal.ts";
import { configureProgram, type Examples, examplesText } from "./usage.ts";

const EXAMPLES: Examples = [
  ["deny init", "write a deny.toml that fits the workspace"],
  ["deny check", "run the checks"],
  ["deny why syn", "see what brings a crate in"],
  ["deny help check", "read about one command"],
];

export const tool = new Tool({ incomplete: INCOMPLETE, misused: INCOMPLETE }, denyProgram);

/** Makes the command tree. A subcommand is a bare name until it is asked for. */
function denyProgram(terminal: Terminal, perform: Perform): Command {
  const flags = new RootFlags();
  const define = memoized(async (command: Command): Promise<void> => {
    const { subcommand } = (await SUBCOMMANDS.find(({ name }) => name === command.name())?.load()) ?? {};
    if (!subcommand) return;
    subcommand.define(command);
    flags.addTo(command);
    command.addHelpText("after", () => examplesText(subcommand.examples));
    command.action(() => {
      const session = new Session(terminal, flags.values, { commandTree });
      return perform(session, () => subcommand.run(session, command));
    });
  });

  /** Returns the whole tree, with every subcommand's flags. */
  async function commandTree(): Promise<Command> {
    for (const command of root.commands) await define(command);
    for (const { name, load } of TOOLS) {
      const { options, commands } = (await load()).tool.define(terminal, perform);
      const placeholder = root.commands.find((command) => command.name() === name);
      for (const option of options) placeholder?.addOption(option);
      for (const command of commands) placeholder?.addCommand(command);
    }
    return root;
  }

  const root: Command = configureProgram(new Command("deny"), terminal)
    .description("Lints the dependency graph of a Rust project: advisories, bans, licenses, sources and audits")
    .helpCommand(false)
    .enablePositionalOptions()
    .addHelpText("after", () => examplesText(EXAMPLES))
    .hook("preSubcommand", (_, command) => define(command));
  flags.addTo(root);
  for (const { name, summary } of SUBCOMMANDS) root.command(name).description(summary);
  // A tool that comes first on the line never gets here.
  for (const { name, summary } of TOOLS) {
    const command = root.command(name).description(summary).helpOption(false);
    command.allowUnknownOption().allowExcessArguments();
    command.action(() => command.error(`error: 'deny ${name}' has flags of its own; write them after '${name}'`));
  }
  root
    .command("help")
    .description("Show the help of a command")
    .argument("[command]")
    .action(
      async (name?: string) => void (await root.parseAsync([...(name ? [name] : []), "--help"], { from: "user" })),
    );
  return root;
}
