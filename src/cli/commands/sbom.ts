import { resolve } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { Failure } from "../../base/failure.ts";
import { saveFile } from "../../base/files/save-file.ts";
import { IGNORE_STATES } from "../../checks/advisories/vex-config.ts";
import { type BillOptions, billOfMaterials } from "../../jobs/sbom/sbom.ts";
import { type Party, readParty } from "../../policy/config/party.ts";
import { LIFECYCLES, PARTY_FORM } from "../../policy/config/sbom.ts";
import { jsonDocument } from "../../report/json/text.ts";
import { CYCLONEDX_VERSIONS, cycloneDx } from "../../report/sbom/cyclonedx.ts";
import { spdx } from "../../report/sbom/spdx.ts";
import { addDatabaseFlags, checkOptionsOf, type DatabaseFlags } from "../check-options.ts";
import type { Session } from "../session.ts";
import type { Subcommand } from "../subcommand.ts";

const WRITERS = { cyclonedx: cycloneDx, spdx };

interface SbomFlags extends DatabaseFlags, BillOptions {
  readonly format: keyof typeof WRITERS;
  readonly specVersion?: (typeof CYCLONEDX_VERSIONS)[number];
  readonly outputFile?: string;
}

export const subcommand: Subcommand = {
  examples: [
    ["deny sbom -o sbom.cdx.json", "write CycloneDX 1.6"],
    ["deny sbom --format spdx --exclude-dev", "print SPDX 2.3, without what only tests need"],
    ['deny sbom --supplier "Example Ltd" --spec-version 1.7', "name who supplies the workspace, in CycloneDX 1.7"],
    ["deny sbom --vex", "add the advisories, and why some are ignored"],
  ],
  define,
  run,
};

function define(command: Command): void {
  const format = new Option(
    "-f, --format <format>",
    "CycloneDX or SPDX 2.3, both as JSON; a file named *.spdx.json gets SPDX",
  );
  const ignoredAs = new Option("--ignored-as <state>", "the VEX state of an ignored advisory that states none");
  const specVersion = new Option("--spec-version <version>", "the version of CycloneDX (default: 1.6)");
  const lifecycle = new Option("--lifecycle <phase>", "the phase in which the document is made (default: pre-build)");
  command
    .addOption(format.choices(Object.keys(WRITERS)).default("cyclonedx"))
    .addOption(specVersion.choices(CYCLONEDX_VERSIONS))
    .option("-o, --output-file <path>", "write to this file, not to standard output")
    .option("--name <name>", "what the document describes (default: the package, or the workspace's folder)")
    .option("--author <name>", "who makes the document, as 'Name <email>'", parseParty)
    .option("--supplier <name>", "who supplies the workspace's members, in the same form", parseParty)
    .option("--copyright <text>", "the copyright notice of the workspace's members")
    .addOption(lifecycle.choices(LIFECYCLES))
    .option("--vex", "add the advisories that affect the crates")
    .addOption(ignoredAs.choices(IGNORE_STATES).default("in_triage"));
  addDatabaseFlags(command);
}

function parseParty(text: string): Party {
  const party = readParty(text, true);
  if (party) return party;
  throw new InvalidArgumentError(`It names nobody; ${PARTY_FORM}.`);
}

async function run(session: Session, command: Command): Promise<number> {
  const flags = command.opts<SbomFlags>();
  const { environment, output } = session;
  const path = flags.outputFile === undefined ? output.outputFile : resolve(environment.cwd, flags.outputFile);
  const isNamedSpdx =
    command.getOptionValueSource("format") === "default" && /[.\\/]spdx(?:\.json)?$/i.test(path ?? "");
  const format = isNamedSpdx ? "spdx" : flags.format;
  if (format === "spdx" && flags.specVersion !== undefined) {
    throw new Failure("--spec-version is for CycloneDX; SPDX is always 2.3", {
      remedy: "leave it out, or pass --format cyclonedx",
    });
  }
  const bill = await billOfMaterials(session, { ...flags, ...checkOptionsOf(flags, environment.cwd) });
  const text = jsonDocument(WRITERS[format](bill, flags.specVersion));
  if (path === undefined) output.stdout.write(text);
  else saveFile(path, text);
  return 0;
}
