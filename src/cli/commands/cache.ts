import { Argument, type Command } from "commander";
import { Failure } from "../../base/failure.ts";
import { saveFile } from "../../base/files/save-file.ts";
import { cacheUsage, clearCache } from "../../jobs/cache.ts";
import { cacheUsageText } from "../../report/cache.ts";
import { jsonLine } from "../../report/json/text.ts";
import type { Session } from "../session.ts";
import type { Subcommand } from "../subcommand.ts";

export const subcommand: Subcommand = {
  examples: [
    ["deny cache", "where the cache is, and what it holds"],
    ["deny cache clear", "remove all but what `deny fetch` stored"],
    ["deny cache clear --all", "remove that too"],
  ],
  define(command: Command): void {
    command
      .addArgument(new Argument("[action]", "what to do; show by default").choices(["show", "clear"]))
      .option("--all", "with clear: also remove what is kept for offline use");
  },
  run,
};

async function run({ environment, output }: Session, command: Command): Promise<number> {
  const { format, outputFile, stdout } = output;
  const [clears, { all = false }] = [command.args[0] === "clear", command.opts<{ all?: boolean }>()];
  if (format !== "human" && format !== "json") {
    throw new Failure(`deny cache has no ${format} format`, { remedy: "use --format human or --format json" });
  }
  if (all && !clears) throw new Failure("--all says what to clear", { remedy: "run `deny cache clear --all`" });
  const usage = clears ? clearCache(environment, all) : cacheUsage(environment);
  const text = format === "json" ? jsonLine(usage) : cacheUsageText(usage);
  if (outputFile === undefined) stdout.write(text);
  else saveFile(outputFile, text);
  return 0;
}
