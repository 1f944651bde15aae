import { Command, InvalidArgumentError, Option } from "commander";
import { MIB } from "../../base/files/limits.ts";
import type { BinaryLimits } from "../../jobs/audit/binary/read-binary.ts";
import { AUDIT_FORMATS, DENIALS } from "../../jobs/audit/config.ts";
import type { AuditFlags } from "../../jobs/audit/settings.ts";
import { COLOR_CHOICES, type ColorChoice } from "../color.ts";
import { collect } from "../root-options.ts";
import type { Terminal } from "../terminal.ts";
import { configureProgram, type Examples, examplesText } from "../usage.ts";

export interface AuditOptions extends AuditFlags {
  readonly color?: ColorChoice;
  readonly file?: string;
  readonly verbose?: boolean;
}

export type AuditRequest = { readonly options: AuditOptions } & (
  | { readonly command: "lockfile" | "update-db" }
  | { readonly command: "bin"; readonly paths: readonly string[]; readonly limits: BinaryLimits }
  | { readonly command: "fix"; readonly dryRun: boolean }
);

const EXAMPLES: Examples = [
  ["deny audit", "audit Cargo.lock"],
  ["deny audit -D warnings --json", "also fail on unmaintained, unsound and yanked crates"],
  ["deny audit bin target/release/app", "audit a compiled program"],
  ["deny audit fix --dry-run", "show the updates that would clear vulnerabilities"],
];

const EXIT_CODES = "The exit code is 1 for findings or an unusable database, and 2 for other unusable input.";

/** The flags of the top command are taken on either side of a subcommand. */
export function auditProgram(terminal: Terminal, accept: (request: AuditRequest) => Promise<void>): Command {
  const root = configureProgram(new Command("deny audit"), terminal);
  root
    .description("Audits a lockfile or a compiled program against the RustSec advisories, as cargo-audit does")
    .helpCommand("help [command]", "Show the help of a command")
    .configureHelp({ ...root.configureHelp(), showGlobalOptions: true })
    .addHelpText("after", () => `${examplesText(EXAMPLES)}\n\n${EXIT_CODES}`);
  addFlags(root);
  const options = (): AuditOptions => root.opts<AuditOptions>();
  root.action(() => accept({ command: "lockfile", options: options() }));
  root
    .command("update-db")
    .description("Fetch the advisory database")
    .action(() => accept({ command: "update-db", options: options() }));
  root
    .command("bin")
    .description("Audit compiled programs: wholly if built with cargo-auditable, otherwise in part")
    .argument("<paths...>", "ELF, PE, Mach-O or Wasm files")
    .option("--max-binary-size <bytes>", "refuse a larger file; 0 for no limit", byteCount, 100 * MIB)
    .option("--audit-data-size-limit <bytes>", "refuse a larger dependency list", byteCount, 8 * MIB)
    .action((paths: string[], limits: BinaryLimits) => accept({ command: "bin", paths, limits, options: options() }));
  root
    .command("fix")
    .description("Update vulnerable crates in the lockfile to compatible fixed versions; needs Cargo")
    .option("--dry-run", "show the updates without making them", false)
    .action(({ dryRun }: { dryRun: boolean }) => accept({ command: "fix", dryRun, options: options() }));
  return root;
}

function addFlags(command: Command): void {
  command
    .option("-f, --file <path>", "the lockfile, or - for standard input (default: the workspace's Cargo.lock)")
    .option("-d, --db <path>", "the folder of the advisory database (default: $CARGO_HOME/advisory-db)")
    .option("-u, --url <url>", "the git repository of the advisory database")
    .option("--osv", "also read OSV's export, with GitHub's advisories and the malware feed")
    .option("--osv-source <url|path>", "also read this zip or folder of OSV records; repeatable", collect)
    .option("-n, --no-fetch", "use the database and the index as they are, however old")
    .option("--offline", "open no connection, but still refuse a stale database")
    .option("--stale", "accept a database whose last commit is over 90 days old")
    .option("-D, --deny <kind>", `also fail on ${DENIALS.join(", ")}; repeatable`, addDenial)
    .option("--ignore <id>", "leave out an advisory; repeatable", collect)
    .option("--target-arch <arch>", "leave out advisories that are only about other processors; repeatable", collect)
    .option("--target-os <os>", "leave out advisories that are only about other systems; repeatable", collect)
    .option("--no-yanked", "do not check for yanked versions")
    .addOption(new Option("--format <format>", "the format of the report").choices(AUDIT_FORMATS))
    .option("--json", "the same as --format json")
    .option("-q, --quiet", "show neither progress nor dependency trees")
    .option("-v, --verbose", "log more")
    .addOption(new Option("-c, --color <when>", "when to use colour").choices(COLOR_CHOICES));
}

function addDenial(value: string, earlier?: readonly string[]): string[] {
  if (!DENIALS.some((kind) => kind === value)) throw new InvalidArgumentError(`Choose from ${DENIALS.join(", ")}.`);
  return collect(value, earlier);
}

function byteCount(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Give a whole number of bytes.");
  return Number(text);
}
