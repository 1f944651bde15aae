import type { Argument, Command, Option } from "commander";

export interface Word {
  readonly text: string;
  readonly description: string;
}

export interface ValueFlag {
  readonly names: readonly string[];
  readonly choices: readonly string[];
  readonly takesPath: boolean;
}

/** An outline lists what may follow one command. */
export interface CommandOutline {
  /** The path is the command as typed, such as `deny vet regenerate`. */
  readonly path: string;
  readonly flags: readonly Word[];
  readonly valueFlags: readonly ValueFlag[];
  /** These are its subcommands, or the choices for its arguments. */
  readonly words: readonly Word[];
  readonly takesPath: boolean;
}

const PATH_NAME = /path|file|dir|template|binar/i;

function namesOf({ short, long }: Option): string[] {
  return [short, long].filter((name) => name !== undefined);
}

function valueFlagOf(option: Option, codes: readonly string[]): ValueFlag {
  const placeholder = /[<[](.*)/.exec(option.flags)?.[1] ?? "";
  const choices = option.argChoices ?? (placeholder === "code>" ? [...codes, "allowed", "warnings", "denied"] : []);
  return { names: namesOf(option), choices, takesPath: PATH_NAME.test(placeholder) };
}

function choicesOf(argument: Argument, command: Command, codes: readonly string[]): readonly string[] {
  if (argument.name() === "code") return codes;
  if (argument.name() === "command") return command.parent?.commands.map((sibling) => sibling.name()) ?? [];
  return argument.argChoices ?? [];
}

/** Outlines the command and all below it. `codes` complete whatever is called `code`. */
export function outlinesOf(
  command: Command,
  codes: readonly string[],
  path: string = command.name(),
): CommandOutline[] {
  const help = command.createHelp();
  const options = help.visibleOptions(command);
  const subcommands = help.visibleCommands(command);
  const choices = command.registeredArguments.flatMap((argument) => choicesOf(argument, command, codes));
  const outline = {
    path,
    flags: options.flatMap((option) => namesOf(option).map((text) => ({ text, description: option.description }))),
    valueFlags: options.filter(({ required }) => required).map((option) => valueFlagOf(option, codes)),
    words: [
      ...subcommands.map((each) => ({ text: each.name(), description: each.summary() || each.description() })),
      ...choices.map((text) => ({ text, description: "" })),
    ],
    takesPath: command.registeredArguments.some((argument) => PATH_NAME.test(argument.name())),
  };
  return [outline, ...subcommands.flatMap((each) => outlinesOf(each, codes, `${path} ${each.name()}`))];
}

/** Lists each flag that takes a value, after its command, since the word after such a flag is no subcommand. */
export function valueFlagPaths(outlines: readonly CommandOutline[]): string[] {
  return outlines.flatMap(({ path, valueFlags }) =>
    valueFlags.flatMap(({ names }) => names.map((name) => `${path} ${name}`)),
  );
}
