import { dirname, join, relative } from "node:path";
import { Failure } from "../../base/failure.ts";
import { readTextFileIfPresent } from "../../base/files/read.ts";
import { saveChanges } from "../../base/files/save-file.ts";
import { loadCargoConfig } from "../../project/cargo/config.ts";
import { loadWorkspace } from "../../project/cargo/workspace.ts";
import { safeLine } from "../../report/terminal/safe-text.ts";
import type { JobContext } from "../check/context.ts";
import { findPolicyFile, readPolicy } from "../check/load-policy.ts";
import { aboutConfigFrom, type Translation } from "./policy/from-deny-policy.ts";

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
  const translation = await translatePolicy(context);
  const files = {
    "about.toml": translation?.text ?? STARTER_CONFIG,
    ...(handlebars && { "about.hbs": STARTER_TEMPLATE }),
  };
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
  if (!translation) return;
  if (changes.some(({ after }) => after === translation.text)) {
    for (const difference of translation.differences) environment.log("warn", difference);
  }
  environment.log("warn", "`deny about` now follows about.toml; delete it to keep one policy in deny.toml");
}

/** Gives undefined if there is no `deny.toml`. One that tells no licenses leaves the usual start. */
async function translatePolicy(context: JobContext): Promise<Translation | undefined> {
  const [{ environment }, request] = [context, context.request()];
  const file = findPolicyFile(environment, request);
  if (!file) return undefined;
  try {
    const { policy } = await readPolicy(environment, request, file);
    const { allow, exceptions } = policy.licenses;
    return allow.length + exceptions.length > 0 ? aboutConfigFrom(policy) : { text: STARTER_CONFIG, differences: [] };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const difference = `about.toml does not have the policy's licenses, since ${error.message}; \`deny check\` shows why`;
    return { text: STARTER_CONFIG, differences: [difference] };
  }
}

const STARTER_CONFIG = `# The licenses that crates may be used under. Where a crate offers a choice, the earlier one is taken.
accepted = [
    "Apache-2.0",
    "MIT",
]

# Leave out what you do not ship:
# ignore-dev-dependencies = true
# ignore-build-dependencies = true
# private = { ignore = true }
`;

/** Uses only what cargo-about offers too, apart from `notices`, which is empty there. */
export const STARTER_TEMPLATE = `<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>Licenses and notices</title>
  <style>
    :root { color-scheme: light dark; }
    body { max-width: 52rem; margin: 2rem auto; padding: 0 1rem; font: 1rem/1.5 system-ui, sans-serif; }
    pre { max-height: 24rem; padding: 1rem; overflow: auto; background: #8882; white-space: pre-wrap; }
  </style>
</head>
<body>
  <h1>Licenses and notices</h1>
  <ul>
    {{#each overview}}
    <li><a href="#{{id}}">{{name}}</a>: {{count}}</li>
    {{/each}}
  </ul>
  {{#each licenses}}
  {{#if first_of_kind}}
  <h2 id="{{id}}">{{name}}</h2>
  {{/if}}
  <p>
    {{#each used_by}}
    {{crate.name}} {{crate.version}}{{#unless @last}},{{/unless}}
    {{/each}}
  </p>
  {{#unless source_path}}
  <p><em>This is the standard SPDX text: the crates above do not include their own.</em></p>
  {{/unless}}
  <pre>{{text}}</pre>
  {{/each}}
  {{#each notices}}
  <h2>Notice of {{crate.name}} {{crate.version}}</h2>
  <pre>{{text}}</pre>
  {{/each}}
</body>
</html>
`;
