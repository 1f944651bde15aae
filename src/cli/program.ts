import { Command, Help } from "commander";
import { safeText } from "../report/terminal/safe-text.ts";
import { SUBCOMMANDS, TOOLS } from "./command-table.ts";
import type { RootFlags } from "./root-options.ts";
import type { Subcommand } from "./subcommand.ts";
import type { Terminal } from "./terminal.ts";
import { VERSION_LINE } from "./version.ts";

const EXAMPLES: Subcommand["examples"] = [
  ["deny init", "write a deny.toml that fits the workspace"],
  ["deny check", "run the checks"],
  ["deny why syn", "see what brings a crate in"],
  ["deny help check", "read about one command"],
];

type Action = (subcommand: Subcommand, command: Command) => Promise<void>;

/** The command tree. A subcommand is a bare name until it is asked for. */
export class Program {
  readonly root: Command = new Command("deny");
  private readonly flags: RootFlags;
  private readonly action: Action;
  private readonly defined = new Set<Command>();

  constructor(terminal: Terminal, flags: RootFlags, action: Action) {
    this.flags = flags;
    this.action = action;
    this.root
      .description("Lints the dependency graph of a Rust project: advisories, bans, licenses, sources and audits")
      .version(VERSION_LINE, "-V, --version", "show the version")
      .helpOption("-h, --help", "show this help")
      .helpCommand(false)
      .enablePositionalOptions()
      .exitOverride()
      .showHelpAfterError("Run with --help to see the usage.")
      .configureOutput({
        writeOut: (text) => terminal.stdout.write(text),
        writeErr: (text) => terminal.stderr.write(safeText(text)),
        getOutHelpWidth: () => terminal.stdout.columns ?? 120,
        getErrHelpWidth: () => terminal.stderr.columns ?? 120,
      })
      .configureHelp({ formatHelp: commandsFirst })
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

  /** The whole tree, with every subcommand's flags. */
  async complete(): Promise<Command> {
    for (const command of this.root.commands) await this.define(command);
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

export const USER = { from: "user" } as const;

/** A newcomer looks for a command before looking for a flag. */
function commandsFirst(command: Command, help: Help): string {
  const sections = Help.prototype.formatHelp.call(help, command, help).trimEnd().split("\n\n");
  const commands = sections.findIndex((section) => section.startsWith("Commands:"));
  if (commands >= 0) sections.splice(2, 0, ...sections.splice(commands, 1));
  return `${sections.join("\n\n")}\n`;
}

function examplesText(examples: Subcommand["examples"]): string {
  const width = Math.max(...examples.map(([line]) => line.length));
  return `\nExamples:\n${examples.map(([line, purpose]) => `  ${line.padEnd(width)}  # ${purpose}`).join("\n")}`;
}
