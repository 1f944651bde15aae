import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { faultsOf } from "../../support/cyclonedx-schema.ts";
import { makeProject, projectAt, projectFiles } from "../../support/project.ts";
import { COMMIT, NOT_REACHABLE, sbom, variedProject, WITH_VEX } from "../../support/sbom.ts";
import { scratch } from "../../support/scratch.ts";

let bom: Awaited<ReturnType<typeof sbom>>["document"];
const component = (wanted: string) => bom.components.find(({ name }) => name === wanted);

beforeAll(async () => {
  bom = (await sbom(WITH_VEX)).document;
});

test("the document is valid under the official schema, which does find faults", () => {
  expect(faultsOf(bom)).toEqual([]);
  expect(faultsOf({ ...bom, components: [{ name: "untyped" }] })).not.toEqual([]);
});

test.each(["1.6", "1.7"])("version %s is valid with all that can be stated", async (version) => {
  const stated = ["--author", "Person: Ann <ann@example.org>", "--supplier", "Example Ltd", "--copyright", "© Example"];
  const flags = [...WITH_VEX, ...stated, "--lifecycle", "build", "--exclude", "a-b", "--spec-version", version];
  const { document } = await sbom(flags, variedProject(NOT_REACHABLE));
  expect([document.specVersion, faultsOf(document, version)]).toEqual([version, []]);
  expect(faultsOf({ ...document, compositions: [{ aggregate: "some" }] }, version)).not.toEqual([]);
  expect(document.metadata).toMatchObject({
    lifecycles: [{ phase: "build" }],
    authors: [{ name: "Ann", email: "ann@example.org" }],
    supplier: { name: "Example Ltd" },
    component: { supplier: { name: "Example Ltd" }, copyright: "© Example" },
  });
});

test("nothing is stated that is not known", () => {
  expect([bom.specVersion, bom.metadata.lifecycles]).toEqual(["1.6", [{ phase: "pre-build" }]]);
  const { authors, supplier, component: app } = bom.metadata;
  expect([authors, supplier, app.supplier, app.copyright]).toEqual(Array(4).fill(undefined));
});

test("GitLab is told where the lockfile lies in the repository", async () => {
  const files = Object.entries(projectFiles({})).map(([path, text]) => [`rust/${path}`, text]);
  const project = projectAt(scratch({ ".git/HEAD": "", ...Object.fromEntries(files) }));
  const { document } = await sbom(["--manifest-path", "rust/Cargo.toml"], project);
  expect(document.metadata.properties.slice(0, 2)).toEqual([
    { name: "gitlab:meta:schema_version", value: "1" },
    { name: "gitlab:dependency_scanning:input_file:path", value: "rust/Cargo.lock" },
  ]);
});

test("one commit under two references is two components", async () => {
  const git = "https://git.example.org/codec";
  const project = makeProject({
    root: { dependencies: { codec: { git, branch: "main" }, part: { path: "part" } } },
    members: [{ name: "part", dependencies: { codec: { git, tag: "v1" } } }],
    crates: ["branch=main", "tag=v1"].map((query) => ({ name: "codec", source: `git+${git}?${query}#${COMMIT}` })),
  });
  const { components, dependencies } = (await sbom([], project)).document;
  expect(new Set(components.map((each) => each["bom-ref"])).size).toBe(3);
  expect(new Set(dependencies.flatMap(({ dependsOn }) => dependsOn)).size).toBe(3);
});

test("each crate has its package URL, and a registry's crate its checksum", () => {
  expect(["a_b", "meta", "forked", "inhouse"].map((name) => component(name).purl)).toEqual([
    "pkg:cargo/a_b@1.0.0",
    "pkg:cargo/meta@1.0.0%2Bwasi-0.2",
    `pkg:cargo/forked@1.0.0?vcs_url=git%2Bhttps:%2F%2Fgit.example.org%2Fforked.git%40${COMMIT}`,
    "pkg:cargo/inhouse@1.0.0?repository_url=https:%2F%2Fcorp.example%2Findex%2F",
  ]);
  const lockfile = readFileSync(join(variedProject().directory, "Cargo.lock"), "utf8");
  expect(lockfile).toContain(`checksum = "${component("a_b").hashes[0].content}"`);
});

test("licenses are those of the check", () => {
  expect(["a_b", "builder", "meta", "local"].map((name) => component(name).licenses)).toEqual([
    [{ expression: "MIT OR Apache-2.0", acknowledgement: "declared" }],
    [{ expression: "Zlib", acknowledgement: "concluded" }],
    [{ license: { name: "ours", acknowledgement: "declared" } }],
    undefined,
  ]);
});

test("the root is the subject and depends on the rest; what is not shipped is marked", () => {
  expect(bom.metadata.component).toMatchObject({ name: "app", type: "application" });
  const { dependsOn } = bom.dependencies.find(({ ref }) => ref === bom.metadata.component["bom-ref"]);
  expect(dependsOn).toEqual(bom.components.map((each) => each["bom-ref"]));
  expect(bom.components.filter(({ scope }) => scope === "excluded").map(({ name }) => name)).toEqual([
    "builder",
    "tester",
  ]);
});

test("advisories come with their score, and an ignored one with its reason", () => {
  expect(bom.vulnerabilities).toMatchObject([
    {
      id: "RUSTSEC-2020-0001",
      ratings: [{ score: 7.5, severity: "high", method: "CVSSv31" }],
      analysis: { state: "in_triage" },
      affects: [{ ref: component("a_b")["bom-ref"] }],
    },
    { id: "RUSTSEC-2020-0002", analysis: { state: "in_triage", detail: "only run on our own input" } },
  ]);
});

test("the state of an ignored advisory can be chosen", async () => {
  const { document } = await sbom([...WITH_VEX, "--ignored-as", "exploitable"]);
  expect(document.vulnerabilities[1].analysis.state).toBe("exploitable");
});

test("an ignore's own statement comes first, and lapses with the ignore", async () => {
  const analysisUnder = async (more: string) =>
    (await sbom([...WITH_VEX, "--ignored-as", "exploitable"], variedProject(more))).document.vulnerabilities[1]
      .analysis;
  expect(await analysisUnder(NOT_REACHABLE)).toEqual({
    state: "not_affected",
    justification: "code_not_reachable",
    detail: "only run on our own input",
  });
  expect(await analysisUnder(`${NOT_REACHABLE}, expiry = "2021-01-01"`)).toEqual({ state: "in_triage" });
});

test.each([
  ['{ status = "not_affected" }', "needs a justification"],
  ['{ status = "exploitable", justification = "code_not_present" }', "takes no justification"],
])("the statement %s is refused", async (vex, message) => {
  const refusal = { status: 64, stdout: "", stderr: expect.stringContaining(message) };
  expect(await sbom(WITH_VEX, variedProject(`, vex = ${vex}`))).toMatchObject(refusal);
});

test("several roots hang from one component for the workspace", async () => {
  const { document } = await sbom(["--name", "suite"], makeProject({ members: [{ name: "a" }, { name: "b" }] }));
  expect(faultsOf(document)).toEqual([]);
  expect(document.metadata.component.name).toBe("suite");
  expect(document.dependencies[0]).toEqual({ ref: "workspace", dependsOn: ["path:a#a@1.0.0", "path:b#b@1.0.0"] });
  expect(document).not.toHaveProperty("vulnerabilities");
});
