import { type Command, Option } from "commander";
import type { GraphOptions } from "../project/graph/project.ts";
import { FORMATS, type Format, type Output } from "../report/report.ts";
import { asColorChoice, COLOR_CHOICES, type ColorChoice } from "./color.ts";
import { logLevelOption } from "./usage.ts";

/** Every command takes these flags, before or after its name. */
export interface RootOptions extends Omit<GraphOptions, "targets" | "dropsEdge"> {
  readonly logLevel?: Output["logLevel"];
  readonly format?: Format;
  readonly outputFile?: string;
  readonly color?: ColorChoice;
  readonly manifestPath?: string;
  readonly config?: string;
  readonly metadataPath?: string;
  readonly target?: readonly string[];
  readonly locked?: boolean;
  readonly offline?: boolean;
  readonly frozen?: boolean;
  readonly allWorkspaces?: boolean;
  readonly oneWorkspace?: boolean;
}

/** Parses a repeatable flag. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** Declares the root flags and gathers their values from both sides of the command's name. */
export class RootFlags {
  private readonly gathered: Record<string, unknown> = {};

  get values(): RootOptions {
    return this.gathered;
  }

  /** A flag or letter that the command has declared for itself keeps that meaning there. */
  addTo(command: Command): void {
    const taken = new Set(command.options.flatMap(({ short, long }) => [short, long]));
    for (const option of rootOptions()) {
      if (taken.has(option.long)) continue;
      if (taken.has(option.short) || (command.parent && option.short === "-c")) dropLetter(option);
      command.addOption(option).on(`option:${option.name()}`, (value?: string) => this.gather(option, value));
    }
    if (command.parent && !taken.has("-c")) this.addOldConfigLetter(command);
  }

  private gather(option: Option, value: string | undefined): void {
    const name = option.attributeName();
    this.gathered[name] = value === undefined || (option.parseArg?.(value, this.gathered[name]) ?? value);
  }

  /** Older cargo-deny takes `-c` after the command for the config. Before the command, it chooses the colour. */
  private addOldConfigLetter(command: Command): void {
    command.addOption(new Option("-c <path>").hideHelp()).on("option:c", (value: string) => {
      this.gathered[asColorChoice(value) ? "color" : "config"] = value;
    });
  }
}

function dropLetter(option: Option): void {
  option.flags = option.flags.replace(/^-\w, /, "");
  option.short = undefined;
}

function rootOptions(): Option[] {
  const grouped = (heading: string, options: Option[]): Option[] => options.map((each) => each.helpGroup(heading));
  return [
    ...grouped("Input:", inputOptions()),
    ...grouped("Graph:", graphOptions()),
    ...grouped("Output:", outputOptions()),
  ];
}

function inputOptions(): Option[] {
  return [
    new Option("--manifest-path <path>", "the Cargo.toml to start from (default: the nearest one)"),
    new Option("--all-workspaces", "cover every workspace of the repository").conflicts("oneWorkspace"),
    new Option("--one-workspace", "cover one workspace, though the policy has [workspaces]"),
    new Option("--config <path>", "the policy (default: the nearest deny.toml)"),
    new Option("--metadata-path <path>", "take the graph from saved `cargo metadata` output"),
    new Option("--locked", "never let Cargo refresh Cargo.lock"),
    new Option("--offline", "use only what is already on this machine"),
    new Option("--frozen", "both --locked and --offline"),
    new Option("--allow-git-index").hideHelp(),
  ];
}

function graphOptions(): Option[] {
  const noDefaultFeatures = new Option("--no-default-features", "leave the default features off");
  // This is a flag of its own, not the negation of a `--default-features`.
  noDefaultFeatures.negate = false;
  return [
    new Option("--workspace", "start from every workspace member"),
    new Option("--exclude <spec>", "leave out a package and what only it needs; repeatable").argParser(collect),
    new Option("-t, --target <triple>", "keep only what this platform needs; repeatable").argParser(collect),
    new Option("--features <list>", "features to switch on, separated by commas or spaces").argParser<string[]>(
      (list, earlier = []) => [...earlier, ...list.split(/[\s,]+/).filter(Boolean)],
    ),
    new Option("--all-features", "switch on every feature"),
    noDefaultFeatures,
    new Option("--exclude-dev", "leave out dev-dependencies"),
    new Option("--exclude-unpublished", "do not start from members with `publish = false`"),
    new Option("--exact", "keep only what Cargo really compiles"),
    new Option("--host <triple>", "the platform that builds, for --exact (default: this one)"),
  ];
}

function outputOptions(): Option[] {
  return [
    logLevelOption(),
    new Option("-f, --format <format>", "the form of the report; human by default").choices(FORMATS),
    new Option("--output-file <path>", "write the report there, and the human one to the terminal"),
    new Option("-c, --color <when>", "when to use colour; CARGO_TERM_COLOR or auto by default").choices(COLOR_CHOICES),
  ];
}
