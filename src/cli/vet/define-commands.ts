import { type Command, Option } from "commander";
import { parsedString } from "../../base/toml/value-types.ts";
import { SAFE_TO_DEPLOY } from "../../evidence/audits/criteria.ts";
import { DAY, REQUIREMENT, VERSION } from "../../evidence/audits/store/dialect.ts";
import { check as checkProject } from "../../jobs/vet/check.ts";
import type { EditResult } from "../../jobs/vet/edit.ts";
import { type VetProject, type VetRequest, withVetProject } from "../../jobs/vet/project.ts";
import { didYouMean } from "../../policy/diagnostics/nearest.ts";
import { lazy } from "../lazy.ts";
import { collect } from "../root-options.ts";
import { type Console, FAILED } from "./console.ts";
import { argumentOf, CRATE_NAME, DIFF_MODE, INSPECT_MODE, readCargoArguments } from "./options.ts";

/** Runs a command, which gives its exit code unless that is 0. */
export type PerformVet = (command: (console: Console) => Promise<number | undefined>) => Promise<void>;

type Actions = typeof import("./actions.ts");
type RunAction = (
  action: (actions: Actions, project: VetProject, console: Console) => Promise<EditResult | undefined>,
) => Promise<void>;

const crate = argumentOf(CRATE_NAME);
const version = argumentOf(VERSION);
const day = argumentOf(DAY);

export function defineCommands(program: Command, perform: PerformVet): void {
  const run: RunAction = (action) =>
    perform((console) =>
      inProject(console, async (project) => {
        const result = await action(await lazy.vetActions(), project, console);
        if (result) console.reportDone(result);
        return 0;
      }),
    );
  defineReports(program, perform, run);
  defineReviews(program, run);
  defineEntries(program, run);
  defineUpkeep(program, run);
  defineStandalone(program, perform);
}

function inProject(console: Console, work: (project: VetProject) => Promise<number>): Promise<number> {
  const { options, environment, wantsJson } = console;
  const { offline, platform } = readCargoArguments(options.cargoArg ?? []);
  const hints = options.registrySuggestions ? "publishers-and-imports" : "publishers";
  const request: VetRequest = {
    ...options,
    noDefaultFeatures: !options.defaultFeatures,
    offline: options.offline || offline,
    platform,
    hints: wantsJson ? "none" : hints,
    warn: (problems) => console.warn(problems),
  };
  return withVetProject(environment, request, work);
}

function defineReports(program: Command, perform: PerformVet, run: RunAction): void {
  const check = (): Promise<void> =>
    perform((console) =>
      inProject(console, async (project) => {
        const outcome = await checkProject(project);
        await console.reportVerdict(outcome);
        return outcome.passes ? 0 : FAILED;
      }),
    );
  program.allowExcessArguments().action(() => {
    const [word] = program.args;
    if (word === undefined) return check();
    const names = program.commands.map((command) => command.name());
    const hint = didYouMean(word, names);
    return program.error(`error: unknown command '${word}'${hint ? `; ${hint}` : ""}`);
  });
  subcommand(program, "check", "Check that every third-party crate is vetted (the default)").action(check);
  subcommand(program, "suggest", "List the reviews that would replace the exemptions, smallest first").action(() =>
    run(({ suggest }, project, console) => suggest(project, console)),
  );
  subcommand(program, "explain-audit", "Show the chain of audits by which a version meets a criterion")
    .argument("<crate>", "the crate's name", crate)
    .argument("[version]", "by default, each version in use", version)
    .argument("[criterion]", "the criterion", SAFE_TO_DEPLOY)
    .action((name, wanted, criterion) =>
      run(({ explain }, project, console) => explain(project, console, name, wanted, criterion)),
    );
  const depths = ["roots", "workspace", "first-party", "first-party-and-directs", "full"];
  subcommand(program, "dump-graph", "Print the graph that is vetted, for Mermaid or as JSON")
    .addOption(new Option("--depth <depth>", "how much of it to draw").choices(depths).default("first-party"))
    .action(({ depth }) => run(({ dumpGraph }, project, console) => dumpGraph(project, console, depth)));
}

function defineReviews(program: Command, run: RunAction): void {
  const modeHelp = "where to read it; the last choice is kept, and at first it is local";
  subcommand(program, "inspect", "Open the source of a version for review")
    .argument("<crate>", "the crate's name", crate)
    .argument("<version>", "the version", version)
    .option("--mode <mode>", `${modeHelp}: ${INSPECT_MODE.expected}`, argumentOf(INSPECT_MODE))
    .action((name, to, { mode }) =>
      run(({ review }, project, console) => review(project, console, name, { from: undefined, to }, mode)),
    );
  subcommand(program, "diff", "Show the changes between two versions for review")
    .argument("<crate>", "the crate's name", crate)
    .argument("<from>", "the version that is vetted", version)
    .argument("<to>", "the version to vet", version)
    .option("--mode <mode>", `${modeHelp}: ${DIFF_MODE.expected}`, argumentOf(DIFF_MODE))
    .action((name, from, to, { mode }) =>
      run(({ review }, project, console) => review(project, console, name, { from, to }, mode)),
    );
  withPeriod(withAuthors(entryCommand(program, "certify", "Record an audit")))
    .argument("[crate]", "by default, what `inspect` or `diff` showed last", crate)
    .argument("[version]", "the version that was read in full, or the one that a diff starts from", version)
    .argument("[to]", "the version that the diff leads to", version)
    .option("--wildcard <publisher>", "vouch for all that this user or workflow publishes of the crate")
    .option("--accept-all", "agree to the criteria without opening an editor")
    .option("--no-collapse", "keep an audit from a commit apart from the one that led to that commit")
    .option("--force", "accept a crate that the workspace does not use")
    .action(async (name, first, second, options, command: Command) => {
      const { wildcard, startDate, endDate } = options;
      if (wildcard !== undefined && (!name || first)) command.error("error: --wildcard takes a crate and no version");
      if (wildcard === undefined && (startDate || endDate)) command.error("error: only --wildcard takes dates");
      const range = first && { from: second && first, to: second ?? first };
      await run(({ certify, promptsOf }, project, console) =>
        certify(project, promptsOf(console), name, range, options),
      );
    });
}

function defineEntries(program: Command, run: RunAction): void {
  withPeriod(entryCommand(program, "trust", "Trust a publisher of a crate, in place of auditing it"))
    .argument("[crate]", "the crate's name", crate)
    .argument("[publisher]", "a login, or a workflow such as github:owner/repo; by default the only one")
    .option("--all <publisher>", "trust them with each unaudited crate that only they publish")
    .option("--allow-multiple-publishers", "with --all, also with crates that others publish too")
    .action(async (name, publisher, options, command: Command) => {
      if ((name === undefined) === (options.all === undefined)) command.error("error: name either a crate or --all");
      if (name && options.allowMultiplePublishers) command.error("error: --allow-multiple-publishers needs --all");
      await run(({ trustOne, trustAll, promptsOf }, project, console) =>
        name
          ? trustOne(project, promptsOf(console), name, publisher, options)
          : trustAll(project, promptsOf(console), options.all, options),
      );
    });
  entryCommand(program, "add-exemption", "Let a version pass without an audit")
    .argument("<crate>", "the crate's name", crate)
    .argument("<version>", "the version", version)
    .option("--no-suggest", "leave it out of `suggest`")
    .option("--force", "accept a crate that the workspace does not use")
    .action((name, exempted, options) =>
      run(({ addExemption }, project) => addExemption(project, name, exempted, options)),
    );
  withAuthors(entryCommand(program, "record-violation", "Record that some versions fail a criterion"))
    .argument("<crate>", "the crate's name", crate)
    .argument("<versions>", "a Cargo requirement, such as =1.2.3 or *", argumentOf(REQUIREMENT))
    .option("--force", "accept a crate that the workspace does not use")
    .action((name, versions, options) =>
      run(({ recordViolation }, project) => recordViolation(project, name, versions, options)),
    );
  subcommand(program, "import", "Rely on the audits of another project")
    .argument("<name>", "a name for it, or its name in cargo-vet's registry")
    .argument("[url...]", "its audits files; by default those in the registry")
    .action((name, urls) => run(({ addImport }, project) => addImport(project, name, urls)));
}

function defineUpkeep(program: Command, run: RunAction): void {
  subcommand(program, "init", "Create a store that exempts all that is in use today").action(() =>
    run(({ init }, project) => init(project)),
  );
  subcommand(program, "fmt", "Rewrite the store in the standard layout").action(() =>
    run(({ format }, project) => format(project)),
  );
  subcommand(program, "prune", "Remove the exemptions, imports and unshared audits that are not needed")
    .option("--no-imports", "keep the imported entries")
    .option("--no-exemptions", "keep the exemptions")
    .option("--no-audits", "keep the audits that have `importable = false`")
    .action((options) => run(({ prune }, project) => prune(project, options)));
  const regenerate = subcommand(program, "regenerate", "Work out a part of the store anew");
  for (const [name, summary, action] of [
    ["exemptions", "Add, narrow and remove exemptions so that vetting just passes", "regenerateExemptions"],
    ["imports", "Fetch the imports again, accepting changed criteria", "regenerateImports"],
    ["audit-as-crates-io", "Say of each path or git package whether it is a published crate", "regenerateAuditAs"],
    ["unpublished", "Forget the unpublished versions that have been published since", "regenerateUnpublished"],
  ] as const) {
    subcommand(regenerate, name, summary).action(() => run((actions, project) => actions[action](project)));
  }
  subcommand(program, "renew", "Extend wildcard audits to a year from now")
    .argument("[crate]", "the crate whose wildcard audits to extend", crate)
    .option("--expiring", "extend those that have ended, or end within six weeks")
    .option("--include-inactive", "with --expiring, also those of crates with no release in sixteen weeks")
    .action(async (name, { expiring, includeInactive }, command: Command) => {
      if ((name === undefined) !== (expiring === true)) command.error("error: name either a crate or --expiring");
      if (name && includeInactive) command.error("error: --include-inactive needs --expiring");
      await run(({ renew }, project) => renew(project, name, includeInactive === true));
    });
}

function defineStandalone(program: Command, perform: PerformVet): void {
  subcommand(program, "aggregate", "Merge several audits files into one")
    .argument("<sources>", "a file with one address on each line")
    .action((path) => perform(async (console) => (await lazy.vetActions()).aggregate(console, path)));
  const days = argumentOf(parsedString("a number of days", (text) => (Number(text) >= 0 ? Number(text) : undefined)));
  subcommand(program, "gc", "Remove the sources that `inspect` unpacked long ago")
    .option("--max-package-age-days <days>", "keep those that are younger", days, 30)
    .option("--clean", "remove all that `deny vet` has cached")
    .action((options) => perform(async (console) => (await lazy.vetActions()).gc(console, options)));
}

function subcommand(parent: Command, name: string, summary: string): Command {
  return parent.command(name).description(summary).allowExcessArguments(false);
}

function entryCommand(parent: Command, name: string, summary: string): Command {
  return subcommand(parent, name, summary)
    .option("--criteria <name>", "a criterion; may be repeated", collect)
    .option("--notes <text>", "notes to keep with the entry");
}

function withAuthors(command: Command): Command {
  return command.option("--who <person>", "who answers for it; may be repeated, and by default is git's user", collect);
}

function withPeriod(command: Command): Command {
  return command
    .option("--start-date <date>", "the first day that is covered; by default that of their first release", day)
    .option("--end-date <date>", "the first day that is not covered; by default a year from now", day);
}
