import { Command } from "commander";
import { runCommandLine } from "./command-line.ts";
import { SUBCOMMANDS, TOOLS } from "./command-table.ts";
import { INCOMPLETE } from "./exit-code.ts";
import { RootFlags } from "./root-options.ts";
import { Session } from "./session.ts";
import type { Subcommand } from "./subcommand.ts";
import type { Terminal, Tool } from "./terminal.ts";
import { configureProgram, type Examples, examplesText } from "./usage.ts";

export const deny: Tool = (args, terminal) =>
  runCommandLine(args, terminal, { incomplete: INCOMPLETE, misused: INCOMPLETE }, (perform) => {
    const flags = new RootFlags();
    const program: Program = new Program(terminal, flags, (subcommand, command) => {
      const session = new Session(terminal, flags.values, { commandTree: () => program.complete() });
      return perform(session, () => subcommand.run(session, command));
    });
    return program.root;
  });

const EXAMPLES: Examples = [
  ["deny init", "write a deny.toml that fits the workspace"],
  ["deny check", "run the checks"],
  ["deny why syn", "see what brings a crate in"],
  ["deny help check", "read about one command"],
];

type Action = (subcommand: Subcommand, command: Command) => Promise<void>;

/** Holds the command tree. A subcommand is a bare name until it is asked for. */
export class Program {
  readonly root: Command = new Command("deny");
  private readonly terminal: Terminal;
  private readonly flags: RootFlags;
  private readonly action: Action;
  private readonly defined = new Set<Command>();

  constructor(terminal: Terminal, flags: RootFlags, action: Action) {
    this.terminal = terminal;
    this.flags = flags;
    this.action = action;
    configureProgram(this.root, terminal)
      .description("Lints the dependency graph of a Rust project: advisories, bans, licenses, sources and audits")
      .helpCommand(false)
      .enablePositionalOptions()
      .addHelpText("after", () => examplesText(EXAMPLES))
      .hook("preSubcommand", (_, command) => this.define(command));
    flags.addTo(this.root);
    for (const { name, summary } of SUBCOMMANDS) this.root.command(name).description(summary);
    for (const { name, summary } of TOOLS) this.addTool(name, summary);
    this.root
      .command("help")
      .description("Show the help of a command")
      .argument("[command]")
      .action(async (name?: string) => void (await this.root.parseAsync([...(name ? [name] : []), "--help"], USER)));
  }

  /** Returns the whole tree, with every subcommand's flags. */
  async complete(): Promise<Command> {
    for (const command of this.root.commands) await this.define(command);
    for (const { name, load } of TOOLS) {
      const { options, commands } = (await load()).commandTree(this.terminal);
      const placeholder = this.root.commands.find((command) => command.name() === name);
      for (const option of options) placeholder?.addOption(option);
      for (const command of commands) placeholder?.addCommand(command);
    }
    return this.root;
  }

  private async define(command: Command): Promise<void> {
    const entry = SUBCOMMANDS.find(({ name }) => name === command.name());
    if (!entry || this.defined.has(command)) return;
    this.defined.add(command);
    const { subcommand } = await entry.load();
    subcommand.define(command);
    this.flags.addTo(command);
    command.addHelpText("after", () => examplesText(subcommand.examples));
    command.action(() => this.action(subcommand, command));
  }

  /** A tool that comes first on the line never gets here. */
  private addTool(name: string, summary: string): void {
    const command = this.root.command(name).description(summary).helpOption(false);
    command.allowUnknownOption().allowExcessArguments();
    command.action(() => command.error(`error: 'deny ${name}' has flags of its own; write them after '${name}'`));
  }
}

const USER = { from: "user" } as const;
