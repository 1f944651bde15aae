import { join } from "node:path";
import type { Command } from "commander";
import { Failure } from "../../base/failure.ts";
import type { PolicyRequest } from "../../jobs/check/load-policy.ts";
import { explainTopic, isCode, listCodes } from "../../jobs/explain.ts";
import { looksLikeAdvisoryId, lookUpAdvisory } from "../../jobs/explain-advisory.ts";
import { advisoryText } from "../../report/advisory.ts";
import { wrapProse } from "../../report/wording.ts";
import { addDatabaseFlags, checkOptionsOf, type DatabaseFlags } from "../check-options.ts";
import type { Session } from "../session.ts";
import type { Subcommand } from "../subcommand.ts";

export const subcommand: Subcommand = {
  examples: [
    ["deny explain", "list all codes"],
    ["deny explain duplicate", "read about a code"],
    ["deny explain bans.skip", "read about a key of deny.toml"],
    ["deny explain CVE-2020-26235", "read an advisory, by any of its ids"],
  ],
  define(command: Command): void {
    command.argument("[code]", "a diagnostic code, a config key or an advisory's id");
    addDatabaseFlags(command);
  },
  async run(session: Session, command: Command): Promise<number> {
    const { output, terminal, environment } = session;
    const [topic] = command.args;
    if (topic !== undefined && looksLikeAdvisoryId(topic) && !isCode(topic)) {
      const options = checkOptionsOf(command.opts<DatabaseFlags>(), environment.cwd);
      const advisories = await lookUpAdvisory(session, policyRequestOf(session), topic, options);
      output.stdout.write(`${advisories.map(advisoryText).join("\n\n")}\n`);
      return 0;
    }
    const width = Math.min(terminal.stdout.columns ?? 100, 100);
    output.stdout.write(`${topic === undefined ? listCodes() : wrapProse(explainTopic(topic), width)}\n`);
    return 0;
  },
};

/** An advisory can be read outside any workspace too. */
function policyRequestOf(session: Session): PolicyRequest {
  const { manifestPath, config, offline, frozen } = session.options;
  try {
    return session.request();
  } catch (error) {
    if (manifestPath !== undefined || !(error instanceof Failure)) throw error;
    return {
      manifestPath: join(session.environment.cwd, "Cargo.toml"),
      configPath: config,
      offline: offline || frozen,
    };
  }
}
