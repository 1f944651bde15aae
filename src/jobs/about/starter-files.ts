export const STARTER_CONFIG = `# The licenses that crates may be used under. Where a crate offers a choice, the earlier one is taken.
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
