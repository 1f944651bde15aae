import { type Command, InvalidArgumentError, Option } from "commander";
import { saveFile } from "../../base/files/save-file.ts";
import { type ListRequest, listLicenses } from "../../jobs/list.ts";
import { formatList, LIST_FORMATS, LIST_LAYOUTS, type ListOptions } from "../../report/list.ts";
import { loadStyles } from "../../report/terminal/styles.ts";
import type { Session } from "../session.ts";
import type { Subcommand } from "../subcommand.ts";

type ListFlags = ListOptions & ListRequest;

export const subcommand: Subcommand = {
  examples: [
    ["deny list", "each license with the crates that have it"],
    ["deny list --layout crate", "each crate with its licenses"],
    ["deny list --format tsv --output-file licenses.tsv", "a table for a spreadsheet"],
  ],
  define,
  run,
};

function define(command: Command): void {
  const threshold = "how closely a file must resemble a license, from 0 to 1 (default: the policy's, else 0.8)";
  command
    .addOption(new Option("-f, --format <format>", "the form of the list").choices(LIST_FORMATS).default("human"))
    .addOption(new Option("-l, --layout <layout>", "what to group by").choices(LIST_LAYOUTS).default("license"))
    .option("-t, --threshold <score>", threshold, parseScore)
    .option("--bundled", "also list the licenses of what crates build in (default: if licenses.bundled is set)")
    .option("--no-bundled", "list only what crates declare");
}

function parseScore(text: string): number {
  const score = Number(text);
  if (text.trim() === "" || !(score >= 0 && score <= 1)) throw new InvalidArgumentError("Give a number from 0 to 1.");
  return score;
}

async function run(session: Session, command: Command): Promise<number> {
  const flags = command.opts<ListFlags>();
  const { licenses, bundled } = await listLicenses(session, flags);
  const { stdout, outputFile } = session.output;
  const text = formatList(licenses, bundled, flags, await loadStyles(stdout.hasColor && outputFile === undefined));
  if (outputFile === undefined) stdout.write(text);
  else saveFile(outputFile, text);
  return 0;
}
