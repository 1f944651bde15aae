import { type Command, Option } from "commander";
import { Failure } from "../../base/failure.ts";
import { saveFile } from "../../base/files/save-file.ts";
import { INCOMPLETE } from "../../jobs/check/verdict.ts";
import { reachOf } from "../../jobs/check/workspaces/reach.ts";
import { diff, diffCrate } from "../../jobs/diff/diff.ts";
import { diffAll, diffCrateInAll } from "../../jobs/diff/diff-all.ts";
import { buildTimeJson, buildTimeMarkdown, buildTimeText } from "../../report/diff/build-time-code.ts";
import { diffMarkdown } from "../../report/diff/markdown.ts";
import { diffText } from "../../report/diff/text.ts";
import { jsonDocument } from "../../report/json/text.ts";
import { loadStyles, PLAIN, type Styles } from "../../report/terminal/styles.ts";
import { addDatabaseFlags, checkOptionsOf, type DatabaseFlags } from "../check-options.ts";
import type { Session } from "../session.ts";
import type { Subcommand } from "../subcommand.ts";

const FORMATS = ["human", "markdown", "json"] as const;

type Renderers = Readonly<Record<(typeof FORMATS)[number], (styles: Styles) => string>> & {
  readonly isPartial?: boolean;
};

interface DiffFlags extends DatabaseFlags {
  readonly format?: string;
  readonly crate?: string;
}

export const subcommand: Subcommand = {
  examples: [
    ["deny diff origin/main", "what this branch does to the dependencies"],
    ["deny diff HEAD --crate serde_derive", "the change in one crate's build-time code"],
    ["deny diff origin/main -f markdown", "the same for a comment on a pull request"],
  ],
  define(command: Command): void {
    command
      .argument("<revision>", "the branch, tag or commit to compare the work tree with")
      .option("--crate <name>", "show the change in that crate's build-time code")
      .addOption(new Option("-f, --format <format>", "the form of the report; human by default").choices(FORMATS));
    addDatabaseFlags(command);
  },
  run,
};

async function run(session: Session, command: Command): Promise<number> {
  const flags = command.opts<DiffFlags>();
  const { stdout, outputFile, format: rootFormat } = session.output;
  const format = FORMATS.find((each) => each === (flags.format ?? rootFormat));
  if (!format)
    throw new Failure(`deny diff has no ${rootFormat} format`, { remedy: `use one of ${FORMATS.join(", ")}` });
  const renderers = await renderersFor(session, command.args[0] ?? "", flags);
  if (outputFile !== undefined) saveFile(outputFile, renderers[format](PLAIN));
  stdout.write(renderers[outputFile === undefined ? format : "human"](await loadStyles(stdout.hasColor)));
  return renderers.isPartial ? INCOMPLETE : 0;
}

async function renderersFor(session: Session, revision: string, flags: DiffFlags): Promise<Renderers> {
  const { isWholeRepository } = await reachOf(session);
  if (flags.crate !== undefined) {
    const code = await (isWholeRepository ? diffCrateInAll : diffCrate)(session, revision, flags.crate);
    return {
      human: (styles) => buildTimeText(code, styles),
      markdown: () => buildTimeMarkdown(code),
      json: () => jsonDocument(buildTimeJson(code)),
    };
  }
  const changes = await (isWholeRepository ? diffAll : diff)(
    session,
    revision,
    checkOptionsOf(flags, session.environment.cwd),
  );
  return {
    human: (styles) => diffText(changes, styles),
    markdown: () => diffMarkdown(changes),
    json: () => jsonDocument(changes),
    isPartial: Boolean(changes.workspaces?.unchecked.length),
  };
}
