import type { Command } from "commander";
import { Failure } from "../../base/failure.ts";
import { saveFile } from "../../base/files/save-file.ts";
import { didYouMean } from "../../policy/diagnostics/nearest.ts";
import type { Package } from "../../project/cargo/package.ts";
import { fitsComparator, tryParseRequirement } from "../../project/cargo/requirement.ts";
import { compareVersions, parseVersion } from "../../project/cargo/version.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { Project } from "../../project/graph/project.ts";
import { loadStyles } from "../../report/terminal/styles.ts";
import { explain } from "../../report/why/explanation.ts";
import { explanationsJson } from "../../report/why/json.ts";
import { explanationText } from "../../report/why/text.ts";
import type { Session } from "../session.ts";
import type { Subcommand } from "../subcommand.ts";

export const subcommand: Subcommand = {
  examples: [
    ["deny why openssl-sys", "the paths and features that bring it in"],
    ["deny why syn@1", "only its 1.x versions"],
    ["deny why libc --all-paths", "the whole tree of dependents"],
    ["deny why libc --target wasm32-unknown-unknown", "on one platform"],
  ],
  define(command: Command): void {
    command
      .argument("<crate>", "a name, or name@version with as much of the version as you like")
      .option("--all-paths", "show every path and dependent, not only the first few");
  },
  run,
};

function findCrates({ graph, lockfile }: Project, spec: string): readonly Crate[] {
  const [name = "", version] = spec.split(/@v?(.*)/s);
  const comparators = version === undefined ? [] : tryParseRequirement(`=${version}`);
  if (!comparators) throw new Failure(`'${version}' is not a version`, { remedy: `write ${name}@1 or ${name}@1.2.3` });
  const matches = (candidate: Pick<Package, "name" | "version">): boolean =>
    candidate.name === name && comparators.every((each) => fitsComparator(parseVersion(candidate.version), each));
  const named = graph.named(name);
  const found = named.filter(matches).sort((a, b) => compareVersions(a.version, b.version));
  if (found.length > 0) return found;
  if (lockfile?.packages.some(matches)) {
    throw new Failure(`${spec} is in Cargo.lock, but the chosen features, targets and members do not need it`, {
      remedy: "try --all-features or --workspace, and see [graph] in deny.toml",
    });
  }
  const versions = named.map((crate) => crate.version).join(", ");
  const remedy = versions
    ? `it has ${name} ${versions}`
    : didYouMean(
        name,
        graph.crates.map((crate) => crate.name),
      );
  throw new Failure(`the workspace does not depend on ${spec}`, { remedy });
}

async function run(session: Session, command: Command): Promise<number> {
  const { format, outputFile, stdout } = session.output;
  if (format !== "human" && format !== "json") {
    throw new Failure(`deny why has no ${format} format`, { remedy: "use --format human or --format json" });
  }
  const project = await session.project(await session.policy());
  const explanations = findCrates(project, command.args[0] ?? "").map(explain);
  const allPaths = command.opts<{ allPaths?: boolean }>().allPaths ?? false;
  const text = async (hasColor: boolean): Promise<string> => {
    const styles = await loadStyles(hasColor);
    return explanations.map((each) => explanationText(each, { styles, allPaths })).join("\n");
  };
  const json = format === "json" ? explanationsJson(explanations) : undefined;
  if (outputFile !== undefined) saveFile(outputFile, json ?? (await text(false)));
  stdout.write((outputFile === undefined && json) || (await text(stdout.hasColor)));
  return 0;
}
