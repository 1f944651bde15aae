import { resolve } from "node:path";
import { Argument, type Command, InvalidArgumentError, Option } from "commander";
import type { CheckOptions } from "../checks/check.ts";
import { CHECK_NAMES } from "../checks/registry.ts";
import type { CheckName } from "../policy/diagnostics/diagnostic.ts";
import { collect } from "./root-options.ts";

type Choice = CheckName | "all";

const CHOICES: readonly Choice[] = [...CHECK_NAMES, "all"];

export interface DatabaseFlags {
  readonly advisoryDb?: readonly string[];
  readonly disableFetch?: boolean;
  readonly refresh?: boolean;
}

/** Takes the names of checks, also in the singular that older versions of cargo-deny used. */
export function checksArgument(description: string): Argument {
  return new Argument("[checks...]", description).choices(CHOICES).argParser<Choice[]>((word, earlier = []) => {
    const choice = CHOICES.find((name) => name === word || name === `${word}s`);
    if (!choice) throw new InvalidArgumentError(`The checks are ${CHOICES.join(", ")}.`);
    return [...earlier, choice];
  });
}

export function checksOf(command: Command): readonly Choice[] {
  return command.processedArgs[0] ?? [];
}

export function addDatabaseFlags(command: Command): void {
  command
    .addOption(
      new Option(
        "--advisory-db <path>",
        "use this RustSec folder, or folder or zip of OSV records, as it is; repeatable",
      ).argParser(collect),
    )
    .option("-d, --disable-fetch", "do not update the advisory database")
    .addOption(
      new Option("--refresh", "update advisories and yanks even if that was done minutes ago").conflicts(
        "disableFetch",
      ),
    );
}

export function checkOptionsOf({ advisoryDb, disableFetch, refresh }: DatabaseFlags, cwd: string): CheckOptions {
  return { advisoryDatabases: advisoryDb?.map((path) => resolve(cwd, path)), disableFetch, refresh };
}
