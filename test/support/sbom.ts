import { makeProject } from "./project.ts";
import { deny } from "./run.ts";

export const COMMIT = "a".repeat(40);

const advisory = (id: string, name: string, more = "") =>
  `\`\`\`toml\n[advisory]\nid = "${id}"\npackage = "${name}"\ndate = "2020-01-02"\n${more}\n[versions]\npatched = [">= 2.0.0"]\n\`\`\`\n\n# A flaw in ${name}\n\nDetails.\n`;

export const NOT_REACHABLE = ', vex = { status = "not_affected", justification = "code_not_reachable" }';

/** A workspace with one of everything that a bill of materials has to spell. `more` goes into its one ignore. */
export function variedProject(more = "") {
  return makeProject({
    root: {
      dependencies: {
        a_b: "1",
        "a-b": "1",
        meta: "1",
        forked: { git: "https://git.example.org/forked.git" },
        inhouse: { version: "1", "registry-index": "sparse+https://corp.example/index/" },
        local: { path: "local" },
      },
      build: { builder: "1" },
      dev: { tester: "1" },
      files: { "src/main.rs": "fn main() {}" },
    },
    members: [{ name: "local", license: null }],
    crates: [
      {
        name: "a_b",
        license: "MIT/Apache-2.0",
        package: { authors: ["Zoë (QA) <zoe@example.org>", "Nobody <at home>"] },
      },
      {
        name: "a-b",
        license: "LicenseRef-Ours AND MIT WITH AdditionRef-More",
        package: { homepage: "see the readme" },
      },
      {
        name: "meta",
        version: "1.0.0+wasi-0.2",
        license: "ours",
        package: { repository: "https://git.example.org/meta" },
      },
      { name: "forked", source: `git+https://git.example.org/forked.git#${COMMIT}` },
      { name: "inhouse", source: "sparse+https://corp.example/index/" },
      { name: "builder", license: "ISC" },
      { name: "tester" },
    ],
    policy: `advisories.ignore = [{ id = "RUSTSEC-2020-0002", reason = "only run on our own input"${more} }]
      licenses.clarify = [{ crate = "builder", expression = "Zlib", license-files = [] }]`,
    files: {
      "db/crates/a_b/RUSTSEC-2020-0001.md": advisory(
        "RUSTSEC-2020-0001",
        "a_b",
        'aliases = ["CVE-2020-1234"]\ncvss = "CVSS:3.1/AV:N/AC:L/PR:N/UI:N/S:U/C:N/I:H/A:N"',
      ),
      "db/crates/builder/RUSTSEC-2020-0002.md": advisory("RUSTSEC-2020-0002", "builder"),
    },
  });
}

export const WITH_VEX = ["--vex", "--advisory-db", "db"];

export async function sbom(args: string[], project = variedProject(), env = {}) {
  const ran = await deny(project, ["sbom", "--frozen", ...args], { env });
  return { ...ran, document: ran.stdout && JSON.parse(ran.stdout) };
}
