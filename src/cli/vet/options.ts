import { type Command, InvalidArgumentError, Option } from "commander";
import type { LogLevel } from "../../base/environment.ts";
import { Failure, messageOf } from "../../base/failure.ts";
import { parsedString, type ValueType } from "../../base/toml/value-types.ts";
import { type GraphFilter, parseFilter } from "../../evidence/audits/graph/filter.ts";
import { CUSTOM_URL } from "../../evidence/audits/review/history.ts";
import type { VetFlags } from "../../jobs/vet/project.ts";
import { COLOR_CHOICES, type ColorChoice } from "../color.ts";
import { collect } from "../root-options.ts";
import { LOG_LEVELS } from "../usage.ts";

/** Every command takes these flags, on either side of its name. */
export interface GlobalOptions extends VetFlags {
  readonly defaultFeatures: boolean;
  readonly registrySuggestions: boolean;
  readonly verbose: LogLevel | "off";
  readonly outputFile?: string;
  readonly logFile?: string;
  readonly outputFormat: "human" | "json";
  readonly color?: ColorChoice;
  readonly cacheDir?: string;
  readonly currentTime?: Date;

  readonly cargoArg?: readonly string[];
}

export function addGlobalOptions(command: Command): void {
  command
    .option("--manifest-path <path>", "the Cargo.toml of the workspace")
    .option("--store-path <path>", "the store's directory, in place of supply-chain")
    .option("--no-all-features", "vet the default features, not all")
    .option("--no-default-features", "leave out the default features; needs --no-all-features to matter")
    .option("--features <features>", "features to switch on, separated by commas or spaces", collect)
    .option("--locked", "rely on imports.lock, fetch no imports, and require the standard layout")
    .option("--offline", "rely on imports.lock and use no network at all")
    .addOption(new Option("--frozen", "both --locked and --offline").implies({ locked: true, offline: true }))
    .option("--use-git-credentials", "ask git's credential helper when fetching imports")
    .option("--no-registry-suggestions", "do not look for other projects whose audits would help")
    .addOption(new Option("--no-minimize-exemptions").hideHelp())
    .addOption(new Option("--verbose <level>", "how much to log").choices(LOG_LEVELS).default("warn"))
    .option("--output-file <path>", "write the output here")
    .option("--log-file <path>", "write warnings and errors here")
    .addOption(
      new Option("--output-format <format>", "the form of reports").choices(["human", "json"]).default("human"),
    )
    .addOption(new Option("--color <when>", "when to use colour").choices(COLOR_CHOICES))
    .option("--cache-dir <path>", "where to keep downloads, in place of deny's cache")
    .addOption(new Option("--current-time <time>").argParser(argumentOf(MOMENT)).hideHelp())
    .option("--filter-graph <filter>", "include(QUERY) or exclude(QUERY), as in exclude(is_dev_only(true))", addFilter)
    .option("--cargo-arg <argument>", "--filter-platform=TRIPLE or --offline, as for `cargo metadata`", collect);
}

export const CRATE_NAME = parsedString("the name of a crate", (text) => /^[\w\u0080-\uffff-]+$/.exec(text)?.[0]);

const MOMENT = parsedString("a time such as 2030-01-31T12:00:00Z", (text) =>
  Number.isNaN(Date.parse(text)) ? undefined : new Date(text),
);

export function argumentOf<T>(type: ValueType<T>): (text: string) => T {
  return (text) => {
    const value = type.read(text);
    if (value === undefined) throw new InvalidArgumentError(`It must be ${type.expected}.`);
    return value;
  };
}

function addFilter(text: string, earlier: readonly GraphFilter[] = []): GraphFilter[] {
  try {
    return [...earlier, parseFilter(text)];
  } catch (error) {
    throw new InvalidArgumentError(`In this filter, deny ${messageOf(error)}.`);
  }
}

function modes(...names: readonly string[]): ValueType<string> {
  const expected = `${names.join(", ")} or ${CUSTOM_URL}TEMPLATE`;
  return parsedString(expected, (text) => (names.includes(text) || text.startsWith(CUSTOM_URL) ? text : undefined));
}

export const INSPECT_MODE: ValueType<string> = modes("local", "diff.rs", "crates.io");

export const DIFF_MODE: ValueType<string> = modes("local", "diff.rs");

/** These flags of `cargo metadata` do not change which packages a fitting lockfile gives. */
const WITHOUT_EFFECT = /^(?:--locked|--quiet|-q|--verbose|-v+|--color=.*|-Z.+)$/;

/** Cargo is not run, so of what `--cargo-arg` would pass to it, only what can be honoured is accepted. */
export function readCargoArguments(written: readonly string[]): { offline: boolean; platform: string | undefined } {
  const words = written
    .join(" ")
    .replace(/(--filter-platform|--color) /g, "$1=")
    .replaceAll("-Z ", "-Z")
    .split(" ");
  let offline = false;
  let platform: string | undefined;
  for (const word of words.filter((each) => each !== "" && !WITHOUT_EFFECT.test(each))) {
    if (word === "--offline" || word === "--frozen") offline = true;
    else if (word.startsWith("--filter-platform=") && !platform) platform = word.slice(word.indexOf("=") + 1);
    else {
      throw new Failure(`deny does not run Cargo, so it cannot pass '${word}' to it`, {
        remedy: "--cargo-arg takes one --filter-platform=TRIPLE, and --offline; put settings in .cargo/config.toml",
      });
    }
  }
  return { offline, platform };
}
