import { dirname, join, relative } from "node:path";
import { readTextFileIfPresent } from "../../base/files/read.ts";
import { saveChanges } from "../../base/files/save-file.ts";
import { discover } from "../../policy/config/discover.ts";
import { loadCargoConfig } from "../../project/cargo/config.ts";
import { loadWorkspace } from "../../project/cargo/workspace.ts";
import { safeLine } from "../../report/terminal/safe-text.ts";
import type { JobContext } from "../check/context.ts";
import { STARTER_CONFIG, STARTER_TEMPLATE } from "./starter-files.ts";

export interface InitOptions {
  readonly handlebars: boolean;
  readonly overwrite?: boolean;
}

export async function writeStarterFiles(
  context: JobContext,
  { handlebars, overwrite }: InitOptions,
  onWritten: (path: string) => void,
): Promise<void> {
  const { environment } = context;
  const { manifestPath } = context.request();
  const { directory } = await loadWorkspace(manifestPath, loadCargoConfig(environment, dirname(manifestPath)));
  const files = { "about.toml": STARTER_CONFIG, ...(handlebars && { "about.hbs": STARTER_TEMPLATE }) };
  const shown = (path: string): string => safeLine(relative(environment.cwd, path));
  const changes = Object.entries(files).flatMap(([name, after]) => {
    const path = join(directory, name);
    const before = readTextFileIfPresent(path)?.text;
    if (before === undefined || overwrite) return { path, before, after };
    environment.log("warn", `${shown(path)} exists and is left as it is; --overwrite replaces it`);
    return [];
  });
  saveChanges(changes);
  for (const { path } of changes) onWritten(shown(path));
  if (discover(directory, "deny.toml")) {
    environment.log("warn", "`deny about` now follows about.toml; delete it to keep one policy in deny.toml");
  }
}
