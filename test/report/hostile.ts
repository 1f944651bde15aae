import { makeProject } from "../support/project.ts";

const HOSTILE =
  '\u001b[2J\u202eevil\u009b</pre></script><img src=x onerror="window.attacked=1"><script>window.attacked=1</script>' +
  " [link](javascript:alert(1)) | ##[error]forged 100%0A\r::stop-commands::x";

const advisory = `\`\`\`toml
[advisory]
id = "DEMO-2026-0002"
package = "shady"
date = "2026-01-15"
url = "javascript:window.attacked=1"
[versions]
patched = []
\`\`\`

# ${HOSTILE.replace("\r", " ")}

${HOSTILE}
::error::forged
`;

export const CHECK_HOSTILE = ["--frozen", "check", "--advisory-db", "db"];

/** The hostile text stands in an advisory, in a crate's license and in the policy. */
export function hostileProject() {
  return makeProject({
    root: { dependencies: { shady: "1" } },
    crates: [{ name: "shady", license: HOSTILE }],
    policy: `[bans]\ndeny = [{ crate = "shady", reason = ${JSON.stringify(`${HOSTILE}\n::warning::forged`)} }]\n[licenses]\nallow = ["MIT"]`,
    files: { "db/crates/shady/DEMO-2026-0002.md": advisory },
  });
}
