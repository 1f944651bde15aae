import { existsSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { saveFile } from "../../base/files/save-file.ts";
import { STARTER_CONFIG, STARTER_TEMPLATE } from "../../jobs/about/starter-files.ts";
import { discover } from "../../policy/config/discover.ts";
import { loadCargoConfig } from "../../project/cargo/config.ts";
import { loadWorkspace } from "../../project/cargo/workspace.ts";
import { safeLine } from "../../report/terminal/safe-text.ts";
import type { Session } from "../session.ts";

export interface InitFlags {
  readonly handlebars: boolean;
  readonly overwrite?: boolean;
}

export async function init(session: Session, { handlebars, overwrite }: InitFlags): Promise<void> {
  const { environment, output } = session;
  const manifestPath = session.manifestPath();
  const { directory } = await loadWorkspace(manifestPath, loadCargoConfig(environment, dirname(manifestPath)));
  const files = { "about.toml": STARTER_CONFIG, ...(handlebars && { "about.hbs": STARTER_TEMPLATE }) };
  for (const [name, text] of Object.entries(files)) {
    const path = join(directory, name);
    const shown = safeLine(relative(environment.cwd, path));
    if (existsSync(path) && !overwrite) {
      environment.log("warn", `${shown} exists and is left as it is; --overwrite replaces it`);
      continue;
    }
    saveFile(path, text);
    if (output.logLevel !== "off") output.stderr.write(`wrote ${shown}\n`);
  }
  if (discover(directory, "deny.toml")) {
    environment.log("warn", "`deny about` now follows about.toml; delete it to keep one policy in deny.toml");
  }
}
