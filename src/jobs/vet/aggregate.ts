import { resolve } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { readTextFile } from "../../base/files/read.ts";
import { withoutCredentials } from "../../base/net/address.ts";
import { type AuditsSource, aggregate } from "../../evidence/audits/remote/aggregate.ts";
import { readForeignAudits } from "../../evidence/audits/remote/fetch-import.ts";
import { openWeb } from "../../evidence/audits/remote/web.ts";
import { writeAudits } from "../../evidence/audits/store/write-audits.ts";
import { loadCargoConfig } from "../../project/cargo/config.ts";
import { createNetwork } from "../../project/cargo/network.ts";
import type { VetRequest } from "./project.ts";

/** Merges the audits of the addresses that a file lists. */
export async function aggregateSources(
  environment: Environment,
  listPath: string,
  options: Pick<VetRequest, "offline" | "useGitCredentials">,
): Promise<string> {
  const lines = readTextFile(resolve(environment.cwd, listPath))
    .text.split("\n")
    .map((line) => line.trim());
  const network = createNetwork(environment, loadCargoConfig(environment, environment.cwd), options);
  const web = openWeb(environment, network, options.useGitCredentials === true);
  const fetchSource = async (address: string): Promise<AuditsSource> => {
    const text = await web.text(address);
    const url = withoutCredentials(new URL(address).href);
    return { url, file: readForeignAudits({ path: url, text }, environment) };
  };
  try {
    const sources = await Promise.all(lines.filter((line) => line !== "" && !line.startsWith("#")).map(fetchSource));
    return writeAudits(aggregate(sources), new Map());
  } finally {
    await network.close();
  }
}
