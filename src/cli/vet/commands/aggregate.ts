import { resolve } from "node:path";
import { readTextFile } from "../../../base/files/text-file.ts";
import { withoutCredentials } from "../../../base/net/address.ts";
import { type AuditsSource, aggregate } from "../../../evidence/audits/remote/aggregate.ts";
import { readForeignAudits } from "../../../evidence/audits/remote/foreign-audits.ts";
import { openWeb } from "../../../evidence/audits/remote/web.ts";
import { writeAudits } from "../../../evidence/audits/store/write-audits.ts";
import { loadCargoConfig } from "../../../project/cargo/config.ts";
import { createNetwork } from "../../../project/cargo/network.ts";
import { safeText } from "../../../report/terminal/safe-text.ts";
import type { Console } from "../console.ts";

export async function aggregateSources(console: Console, listPath: string): Promise<void> {
  const { environment, options, terminal } = console;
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
    const text = writeAudits(aggregate(sources), new Map());
    console.out.write(terminal.stdout.isTerminal && options.outputFile === undefined ? safeText(text) : text);
  } finally {
    await network.close();
  }
}
