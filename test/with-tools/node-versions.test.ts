import { join } from "node:path";
import { expect, test } from "vitest";
import { makeCertificate } from "../support/certificate.ts";
import { sha256 } from "../support/project-registry.ts";
import { makeOnlineProject } from "../support/registry-server.ts";
import { DENY, runProgram, withDiagnostics } from "../support/run.ts";
import { scratch } from "../support/scratch.ts";
import { installedTool } from "./checkout.ts";

const tls = makeCertificate();
const noise = (length: number) => Array.from({ length: length / 64 }, (_, index) => sha256(`${index}`)).join("");

const crates = [
  { name: "small", license: "Zlib" },
  {
    name: "large",
    license: "Zlib",
    // These make both the index entry and the archive large enough to be freed.
    features: Object.fromEntries(Array.from({ length: 3000 }, (_, index) => [sha256(`${index}`), []])),
    files: { "build.rs": "fn main() {}", "data.txt": noise(1 << 20), "last.sh": "#!/bin/sh\necho hello\n" },
  },
];
const policy = 'licenses.allow = ["MIT"]\nbans.build = { interpreted = "deny" }';

test.each([20, 26])("the built package fetches and checks on Node.js %i, whatever the cache holds", async (major) => {
  const node = join(installedTool(`node-${major}`), "node_modules/.bin/node");
  const root = { dependencies: { small: "1", large: "1" } };
  const { project, registry } = await makeOnlineProject({ root, crates, policy }, { tls });
  project.env.CARGO_HTTP_CAINFO = join(scratch({ "ca.pem": tls.cert }), "ca.pem");
  // The second run compiles the code that the third takes from the cache.
  for (const env of [{}, {}, {}, { DENY_NO_CACHE: "1" }]) {
    const args = [DENY, "--format", "json", "check", "bans", "licenses"];
    const { status, findings, stderr } = withDiagnostics(await runProgram(node, args, project, { env }));
    expect(findings.sort(), stderr).toEqual([
      "error detected-executable-script large@1.0.0",
      "error rejected large@1.0.0",
      "error rejected small@1.0.0",
    ]);
    expect(status).toBe(6);
  }
  expect(registry.downloads()).toHaveLength(2 * crates.length);
});
