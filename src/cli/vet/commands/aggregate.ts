import { resolve } from "node:path";
import { loadCargoConfig } from "../../../cargo/config.ts";
import { readTextFile } from "../../../files/text-file.ts";
import { withoutCredentials } from "../../../net/address.ts";
import { createNetwork } from "../../../net/network.ts";
import { safeText } from "../../../report/terminal/safe-text.ts";
import { type AuditsSource, aggregate } from "../../../vet/remote/aggregate.ts";
import { readForeignAudits } from "../../../vet/remote/foreign-audits.ts";
import { openWeb } from "../../../vet/remote/web.ts";
import { writeAudits } from "../../../vet/store/write-audits.ts";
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
