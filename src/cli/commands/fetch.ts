import { dirname } from "node:path";
import { Argument, type Command } from "commander";
import { Failure } from "../../base/failure.ts";
import { fetchDatabases } from "../../checks/advisories/databases.ts";
import { updateReplacementData } from "../../checks/bans/std-replacements/data.ts";
import { loadCargoConfig } from "../../project/cargo/config.ts";
import { createNetwork } from "../../project/cargo/network.ts";
import { loadResolution } from "../../project/graph/load-project.ts";
import { writeFailure } from "../../report/write.ts";
import { INCOMPLETE } from "../exit-code.ts";
import type { Session } from "../session.ts";
import type { Subcommand } from "../subcommand.ts";

const SOURCES = ["db", "index", "std-replacement", "all"];

export const subcommand: Subcommand = {
  examples: [
    ["deny fetch", "prepare for `deny --frozen check`"],
    ["deny fetch db", "update only the advisory databases"],
  ],
  define(command: Command): void {
    const meaning = "the advisories, the crates with their index entries, or the std replacements; all by default";
    command.addArgument(new Argument("[sources...]", meaning).choices(SOURCES));
  },
  run,
};

async function run(session: Session, { args }: Command): Promise<number> {
  const { environment } = session;
  const { manifestPath, offline } = session.request();
  const network = createNetwork(environment, loadCargoConfig(environment, dirname(manifestPath)), { offline });
  if (network.offline) {
    throw new Failure("cannot fetch while offline", {
      remedy: "drop --offline and --frozen, and switch off Cargo's net.offline",
    });
  }
  const policy = await session.policy();
  const wants = (source: string, isNeeded = true): boolean =>
    args.includes(source) || (isNeeded && (args.length === 0 || args.includes("all")));
  const context = { environment, network };
  const outcomes = await Promise.allSettled([
    wants("db") && fetchDatabases(context, policy.advisories),
    wants("index") && fetchCrates(session),
    wants("std-replacement", policy.bans.stdReplacements !== undefined) && updateReplacementData(context),
  ]);
  await network.close();
  const errors = outcomes.flatMap((outcome) => (outcome.status === "rejected" ? [outcome.reason] : []));
  for (const error of errors) {
    if (!(error instanceof Failure)) throw error;
    await writeFailure(error, session.output);
  }
  return errors.length > 0 ? INCOMPLETE : 0;
}

/** All of the lockfile, so that a later run may choose any features and targets. */
async function fetchCrates(session: Session): Promise<void> {
  const request = { ...session.request(), allFeatures: true, features: [], refreshInterval: 0 };
  const { store, resolution } = await loadResolution(session.environment, request);
  await store.prefetch(resolution.packages).finally(() => store.close());
}
