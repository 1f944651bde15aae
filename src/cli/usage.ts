import { type Command, Help, Option } from "commander";
import { safeText } from "../report/terminal/safe-text.ts";
import type { Terminal } from "./terminal.ts";
import { VERSION_LINE } from "./version.ts";

/** Each example is a command line and what it does. */
export type Examples = readonly (readonly [string, string])[];

const WIDTH_WITHOUT_TERMINAL = 120;

/** Makes a command, and the subcommands added later, speak through the terminal and throw rather than exit. */
export function configureProgram(command: Command, terminal: Terminal): Command {
  return command
    .version(VERSION_LINE, "-V, --version", "show the version")
    .helpOption("-h, --help", "show this help")
    .exitOverride()
    .showHelpAfterError("Run with --help to see the usage.")
    .configureHelp({ formatHelp: commandsFirst })
    .configureOutput({
      writeOut: (text) => terminal.stdout.write(text),
      writeErr: (text) => terminal.stderr.write(safeText(text)),
      getOutHelpWidth: () => terminal.stdout.columns ?? WIDTH_WITHOUT_TERMINAL,
      getErrHelpWidth: () => terminal.stderr.columns ?? WIDTH_WITHOUT_TERMINAL,
    });
}

/** A newcomer looks for a command before looking for a flag. */
function commandsFirst(command: Command, help: Help): string {
  const sections = Help.prototype.formatHelp.call(help, command, help).trimEnd().split("\n\n");
  const commands = sections.findIndex((section) => section.startsWith("Commands:"));
  if (commands >= 0) sections.splice(2, 0, ...sections.splice(commands, 1));
  return `${sections.join("\n\n")}\n`;
}

export function examplesText(examples: Examples): string {
  const width = Math.max(...examples.map(([line]) => line.length));
  return `\nExamples:\n${examples.map(([line, purpose]) => `  ${line.padEnd(width)}  # ${purpose}`).join("\n")}`;
}

export const LOG_LEVELS = ["off", "error", "warn", "info", "debug", "trace"];

export function logLevelOption(): Option {
  return inAnyCase(new Option("-L, --log-level <level>", "how much to show; warn by default").choices(LOG_LEVELS));
}

/** Makes a flag take its choices in any letter case. */
export function inAnyCase(option: Option): Option {
  const parse = option.parseArg;
  return option.argParser((word, earlier) => parse?.(word.toLowerCase(), earlier));
}
