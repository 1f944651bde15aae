import type { Command } from "commander";
import { Failure } from "../../base/failure.ts";
import { saveFile } from "../../base/files/save-file.ts";
import { why } from "../../jobs/why.ts";
import { loadStyles } from "../../report/terminal/styles.ts";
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

async function run(session: Session, command: Command): Promise<number> {
  const { format, outputFile, stdout } = session.output;
  if (format !== "human" && format !== "json") {
    throw new Failure(`deny why has no ${format} format`, { remedy: "use --format human or --format json" });
  }
  const explanations = await why(session, command.args[0] ?? "");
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
