import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import addFormats from "ajv-formats";
import { fullFormats } from "ajv-formats/dist/formats.js";
import { beforeAll, expect, test } from "vitest";
import { makeProject } from "../../support/project.ts";
import { COMMIT, sbom, variedProject, WITH_VEX } from "../../support/sbom.ts";

const schema = (name: string) =>
  JSON.parse(readFileSync(`node_modules/@cyclonedx/cyclonedx-library/res/schema/${name}.SNAPSHOT.schema.json`, "utf8"));

const ajv = addFormats(new Ajv({ strict: false }))
  .addFormat("iri-reference", fullFormats["uri-reference"])
  .addFormat("idn-email", fullFormats.email);
for (const name of ["spdx", "jsf-0.82"])
  ajv.addSchema(schema(name), `http://cyclonedx.org/schema/${name}.SNAPSHOT.schema.json`);
const validate = ajv.compile(schema("bom-1.6"));
const faultsOf = (document: object) => (validate(document) ? [] : validate.errors);

let bom: Awaited<ReturnType<typeof sbom>>["document"];
const component = (wanted: string) => bom.components.find(({ name }) => name === wanted);

beforeAll(async () => {
  bom = (await sbom(WITH_VEX)).document;
});

test("the document is valid under the official schema, which does find faults", () => {
  expect(faultsOf(bom)).toEqual([]);
  expect(faultsOf({ ...bom, components: [{ name: "untyped" }] })).not.toEqual([]);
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
    { id: "RUSTSEC-2020-0002", analysis: { state: "not_affected", detail: "only run on our own input" } },
  ]);
});

test("the state of an ignored advisory can be chosen", async () => {
  const { document } = await sbom([...WITH_VEX, "--ignored-as", "exploitable"]);
  expect(document.vulnerabilities[1].analysis.state).toBe("exploitable");
});

test("several roots hang from one component for the workspace", async () => {
  const { document } = await sbom(["--name", "suite"], makeProject({ members: [{ name: "a" }, { name: "b" }] }));
  expect(faultsOf(document)).toEqual([]);
  expect(document.metadata.component.name).toBe("suite");
  expect(document.dependencies[0]).toEqual({ ref: "workspace", dependsOn: ["path:a#a@1.0.0", "path:b#b@1.0.0"] });
  expect(document).not.toHaveProperty("vulnerabilities");
});
