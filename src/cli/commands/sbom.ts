import { resolve } from "node:path";
import { type Command, Option } from "commander";
import { saveFile } from "../../base/files/save-file.ts";
import { type BillOptions, billOfMaterials } from "../../jobs/sbom.ts";
import { jsonDocument } from "../../report/json/text.ts";
import { IGNORE_STATES } from "../../report/sbom/bill.ts";
import { cycloneDx } from "../../report/sbom/cyclonedx.ts";
import { spdx } from "../../report/sbom/spdx.ts";
import { addDatabaseFlags, checkOptionsOf, type DatabaseFlags } from "../check-options.ts";
import type { Session } from "../session.ts";
import type { Subcommand } from "../subcommand.ts";

const WRITERS = { cyclonedx: cycloneDx, spdx };

interface SbomFlags extends DatabaseFlags, BillOptions {
  readonly format: keyof typeof WRITERS;
  readonly outputFile?: string;
}

export const subcommand: Subcommand = {
  examples: [
    ["deny sbom -o sbom.cdx.json", "write CycloneDX 1.6"],
    ["deny sbom --format spdx --exclude-dev", "print SPDX 2.3, without what only tests need"],
    ["deny sbom --vex", "add the advisories, and why some are ignored"],
  ],
  define,
  run,
};

function define(command: Command): void {
  const format = new Option(
    "-f, --format <format>",
    "CycloneDX 1.6 or SPDX 2.3, both as JSON; a file named *.spdx.json gets SPDX",
  );
  const ignoredAs = new Option("--ignored-as <state>", "the VEX state of an advisory that the policy ignores");
  command
    .addOption(format.choices(Object.keys(WRITERS)).default("cyclonedx"))
    .option("-o, --output-file <path>", "write to this file, not to standard output")
    .option("--name <name>", "what the document describes (default: the package, or the workspace's folder)")
    .option("--vex", "add the advisories that affect the crates")
    .addOption(ignoredAs.choices(IGNORE_STATES).default("not_affected"));
  addDatabaseFlags(command);
}

async function run(session: Session, command: Command): Promise<number> {
  const flags = command.opts<SbomFlags>();
  const { environment, output } = session;
  const path = flags.outputFile === undefined ? output.outputFile : resolve(environment.cwd, flags.outputFile);
  const isNamedSpdx =
    command.getOptionValueSource("format") === "default" && /[.\\/]spdx(?:\.json)?$/i.test(path ?? "");
  const format = isNamedSpdx ? "spdx" : flags.format;
  const bill = await billOfMaterials(session, { ...flags, ...checkOptionsOf(flags, environment.cwd) });
  const text = jsonDocument(WRITERS[format](bill));
  if (path === undefined) output.stdout.write(text);
  else saveFile(path, text);
  return 0;
}
