import type { Command } from "commander";
import { explainTopic, listCodes } from "../../jobs/explain.ts";
import type { Session } from "../session.ts";
import type { Subcommand } from "../subcommand.ts";

export const subcommand: Subcommand = {
  examples: [
    ["deny explain", "list all codes"],
    ["deny explain duplicate", "read about a code"],
    ["deny explain bans.skip", "read about a key of deny.toml"],
  ],
  define: (command: Command): void => void command.argument("[code]", "a diagnostic code or a config key"),
  async run({ output, terminal }: Session, { args: [topic] }: Command): Promise<number> {
    const width = Math.min(terminal.stdout.columns ?? 100, 100);
    output.stdout.write(`${topic === undefined ? listCodes() : wrapped(explainTopic(topic), width)}\n`);
    return 0;
  },
};

function wrapped(text: string, width: number): string {
  return text.replace(new RegExp(`(?=.{${width + 1}})(.{1,${width}}) `, "g"), "$1\n");
}
