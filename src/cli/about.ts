import { Argument, Command, InvalidArgumentError, Option } from "commander";
import { type ClarifyOptions, clarify } from "../jobs/about/clarify.ts";
import { type GenerateOptions, generate } from "../jobs/about/generate.ts";
import { type InitOptions, writeStarterFiles } from "../jobs/about/init.ts";
import type { Markers } from "../jobs/about/policy/subsection.ts";
import { ABOUT_FORMATS } from "../report/about/formats.ts";
import { writeHumanDiagnostics } from "../report/human/reporter.ts";
import { safeText } from "../report/terminal/safe-text.ts";
import { COLOR_CHOICES } from "./color.ts";
import { Tool } from "./command-line.ts";
import { collect, type RootOptions } from "./root-options.ts";
import { Session } from "./session.ts";
import type { Terminal } from "./terminal.ts";
import { configureProgram, examplesText, inAnyCase, logLevelOption } from "./usage.ts";

/** The exit codes are cargo-about's. */
export const tool = new Tool({ incomplete: 1, misused: 2 }, (terminal, perform) =>
  aboutProgram(terminal, (options, command) => {
    const session = new Session(terminal, options);
    return perform(session, () => command(session).then(() => 0));
  }),
);

type PerformAbout = (options: RootOptions, command: (session: Session) => Promise<void>) => Promise<void>;

type GenerateFlags = Omit<GenerateOptions, "showFindings"> &
  Omit<RootOptions, "format" | "outputFile"> & { readonly defaultFeatures: boolean; readonly allPaths?: boolean };

function aboutProgram(terminal: Terminal, perform: PerformAbout): Command {
  const program = configureProgram(new Command("deny about"), terminal)
    .description("Lists the licenses of a Rust project's dependencies with their texts, as cargo-about does")
    .helpCommand("help [command]", "Show the help of a command")
    .enablePositionalOptions()
    .addOption(logLevelOption())
    .addOption(inAnyCase(new Option("-c, --color <when>", "when to use colour").choices(COLOR_CHOICES)));
  const withRootFlags: PerformAbout = (options, command) =>
    perform({ ...program.opts<RootOptions>(), ...options }, command);
  defineGenerate(program.command("generate"), withRootFlags);
  defineInit(program.command("init"), withRootFlags);
  defineClarify(program.command("clarify"), withRootFlags);
  return program;
}

function defineGenerate(command: Command, perform: PerformAbout): void {
  command
    .description("Write the licenses, their texts and the crates that use them")
    .argument("[templates]", "a Handlebars file, or a directory of .hbs files (default: a built-in format)")
    .optionsGroup("Output:")
    .option("-n, --name <template>", "the template to render, if a directory is given")
    .addOption(
      new Option("--format <format>", "by default what the file's extension says, else html").choices(ABOUT_FORMATS),
    )
    .option("-o, --output-file <path>", "write there, not to standard output")
    .addOption(new Option("--check <path>", "write nothing; fail if this file is out of date").conflicts("outputFile"))
    .option("--all-paths", "show every path to a crate in an error, not only the shortest few")
    .optionsGroup("Policy:")
    .option("-c, --config <path>", "the policy (default: the nearest about.toml, else deny.toml)")
    .addOption(thresholdOption())
    .option("--fail", "fail on a crate with no known license, and on a clarification that no longer matches")
    .option("--bundled", "add the licenses of what crates build in (default with deny.toml and no template)")
    .option("--no-bundled", "leave them out")
    .optionsGroup("Graph:")
    .option("-m, --manifest-path <path>", "the Cargo.toml to start from (default: the nearest one)")
    .option("--workspace", "start from every workspace member")
    .option("--features <list>", "features to switch on, separated by commas or spaces", collect)
    .option("--all-features", "switch on every feature")
    .option("--no-default-features", "leave the default features off")
    .option("--target <triple>", "keep only what this platform needs; repeatable", collect)
    .option("--locked", "never let Cargo refresh Cargo.lock")
    .option("--offline", "use only what is already on this machine")
    .option("--frozen", "both --locked and --offline")
    .addHelpText(
      "after",
      examplesText([
        ["deny about generate -o licenses.html", "the built-in page; .md and .txt work too"],
        ["deny about generate --check licenses.html", "in CI: fail if the committed file is out of date"],
        ["deny about generate about.hbs -o licenses.html", "your own template"],
        ["deny about generate --format json", "the data that templates get"],
      ]),
    )
    .action((templates: string | undefined, flags: GenerateFlags) => {
      const { format, outputFile, defaultFeatures, features, ...shared } = flags;
      if (templates !== undefined && format !== undefined && format !== "handlebars" && format !== "json") {
        command.error(`error: --format ${format} is built in and takes no template`);
      }
      const names = features?.flatMap((list) => list.split(/[\s,]+/)).filter(Boolean);
      return perform({ ...shared, features: names, noDefaultFeatures: !defaultFeatures }, async (session) => {
        const showFindings: GenerateOptions["showFindings"] = (diagnostics) =>
          writeHumanDiagnostics(diagnostics, session.output, { allPaths: flags.allPaths });
        const text = await generate(session, templates, { ...flags, showFindings });
        const { stdout } = session.terminal;
        if (text !== undefined) stdout.write(stdout.isTerminal ? safeText(text) : text);
      });
    });
}

function defineInit(command: Command, perform: PerformAbout): void {
  command
    .description("Write an about.toml and a template, about.hbs, at the top of the workspace")
    .option("--no-handlebars", "write no template")
    .option("--overwrite", "replace the files if they exist")
    .addHelpText("after", examplesText([["deny about init --no-handlebars", "a policy for the built-in formats"]]))
    .action((flags: InitOptions) =>
      perform({}, (session) =>
        writeStarterFiles(session, flags, (path) => {
          if (session.output.logLevel !== "off") session.output.stderr.write(`wrote ${path}\n`);
        }),
      ),
    );
}

function defineClarify(command: Command, perform: PerformAbout): void {
  command
    .description("Draft a clarification for about.toml from a license file")
    .usage("[options] <file> (path <root> | repo <rev> <url> | crate <name-version>)")
    .argument("<file>", "the license file, relative to where it is read from")
    .addArgument(new Argument("<from>", "where to read it").choices(["path", "repo", "crate"]))
    .argument("<location...>", "a directory; a commit or tag and a git URL; or a crate of crates.io")
    .option("-s, --subsections <start!!end>", "a part of the file that is one license; repeatable", addSubsection)
    .addOption(thresholdOption())
    .option("--offline", "use only what is already on this machine")
    .addHelpText(
      "after",
      examplesText([
        ["deny about clarify LICENSE.txt crate chrono-0.4.38", "a file of a published crate, or of its repository"],
        ["deny about clarify -s 'The MIT!!SOFTWARE.' LICENSE path vendor/zip", "one part of a local file"],
      ]),
    )
    .action((file: string, from: "path" | "repo" | "crate", location: string[], flags: ClarifyOptions) => {
      const expected = { path: ["<root>"], repo: ["<rev>", "<url>"], crate: ["<name-version>"] }[from];
      if (location.length !== expected.length) command.error(`error: '${from}' takes ${expected.join(" ")}`);
      return perform({ offline: flags.offline }, async (session) =>
        session.terminal.stdout.write(await clarify(session.environment, { file, from, location }, flags)),
      );
    });
}

function thresholdOption(): Option {
  const description = "how closely a file must resemble a license's text, from 0 to 1 (default: 0.8)";
  return new Option("--threshold <score>", description).argParser((text) => {
    if (text.trim() === "" || Number.isNaN(Number(text)))
      throw new InvalidArgumentError("Write a number, such as 0.9.");
    return Math.min(1, Math.max(0, Number(text)));
  });
}

function addSubsection(text: string, earlier: readonly Markers[] = []): Markers[] {
  const separator = text.indexOf("!!");
  if (separator < 0) throw new InvalidArgumentError("Put !! between the first and the last words of the part.");
  return [...earlier, { start: text.slice(0, separator) || undefined, end: text.slice(separator + 2) || undefined }];
}
