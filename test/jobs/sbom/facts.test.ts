import { describe, expect, test } from "vitest";
import { mitOf } from "../../support/about.ts";
import { exampleProject } from "../../support/example.ts";
import { type CrateSpec, makeProject } from "../../support/project.ts";
import { sbom } from "../../support/sbom.ts";

const using = (crates: CrateSpec[], policy = "") =>
  makeProject({ root: { dependencies: Object.fromEntries(crates.map(({ name }) => [name, "1"])) }, crates, policy });
const byName = (packages, key: string) => Object.fromEntries(packages.map((each) => [each.name, each[key]]));

test("a supplier is the user's word, or what the crate says of itself, and never a guess", async () => {
  const repository = "https://github.com/acme/tools";
  const project = using(
    [
      { name: "person", package: { authors: ["Ann <ann@example.org>", "Bob"], repository } },
      { name: "group", package: { authors: ["The Acme Developers"] } },
      { name: "owned", package: { repository } },
      { name: "held", files: { LICENSE: "Copyright (c) 2019-2021, 3D Labs. All rights reserved." } },
      { name: "shared", files: { LICENSE: "Copyright 2019 Ann\nCopyright 2020 Bob" } },
      { name: "stated", package: { authors: ["Ann"] } },
      { name: "unknown", package: { authors: [" "], repository: "https://git.example.org/pub/tools" } },
    ],
    `[sbom]
    supplier = "Overridden"
    author = "Person: Cy\\n<cy@example.org>"
    suppliers = [{ crate = "stated", supplier = "Reseller" }]`,
  );
  const { document, stderr } = await sbom(["-f", "spdx", "--supplier", "Example"], project);
  expect(byName(document.packages, "supplier")).toEqual({
    app: "Organization: Example",
    person: "Person: Ann (ann@example.org)",
    group: "Organization: The Acme Developers",
    owned: "Organization: acme",
    held: "Organization: 3D Labs",
    shared: "NOASSERTION",
    stated: "Organization: Reseller",
    unknown: "NOASSERTION",
  });
  expect(document.creationInfo.creators[0]).toBe("Person: Cy (cy@example.org)");
  expect(stderr).toContain("no supplier is known for shared, unknown;");
});

test("a warning names a crate once, however many versions of it lack a supplier", async () => {
  const { stderr } = await sbom([], exampleProject());
  expect(stderr).toContain("demo-http, demo-log, demo-metrics");
});

test.each([
  ["--supplier", " "],
  ["-f", "spdx", "--spec-version", "1.7"],
])("%s %s is refused", async (...flags) => {
  expect(await sbom(flags, makeProject())).toMatchObject({ status: 64, stdout: "" });
});

test("a copyright comes from the crate's own files", async () => {
  const legacy = Buffer.concat([Buffer.from("Copyright (c) 2024 "), Buffer.from("8e529363", "hex")]);
  const project = using([
    {
      name: "plain",
      files: { "LICENSE-MIT": mitOf("Ann"), NOTICE: "Copyright 2019 Zoë\r\n", "c/LICENSE": mitOf("Bob") },
    },
    { name: "form", files: { LICENSE: "Copyright [yyyy] [name of copyright owner]" } },
    { name: "legacy", files: { LICENSE: legacy } },
  ]);
  expect(byName((await sbom(["-f", "spdx"], project)).document.packages, "copyrightText")).toEqual({
    app: "NOASSERTION",
    plain: "Copyright (c) 2020 Ann\nCopyright 2019 Zoë",
    form: "NOASSERTION",
    legacy: "NOASSERTION",
  });
});

test.each([
  [false, "generic"],
  [["corp"], "generic"],
  [["corp", "crates-io"], "cargo"],
  [true, "cargo"],
])("a local crate with publish = %j has a %s package URL", async (publish, type) => {
  const { document } = await sbom([], makeProject({ root: { package: { publish } } }));
  expect(document.metadata.component.purl).toBe(`pkg:${type}/app@1.0.0`);
});

describe("what is left out", () => {
  const project = (policy = "") =>
    makeProject({
      root: { dependencies: { mid: "1" }, dev: { tester: "1" } },
      members: [{ name: "tool" }],
      crates: [{ name: "mid", dependencies: { leaf: "1" } }, { name: "leaf" }, { name: "tester" }],
      policy,
    });
  const statementsOf = ({ metadata }) => metadata.properties.filter(({ name }) => name === "deny:left-out");

  test("is nothing for the whole workspace", async () => {
    const { document } = await sbom(["--workspace"], project());
    expect([document.compositions[0].aggregate, statementsOf(document)]).toEqual(["complete", []]);
  });

  test("makes the bill incomplete if a listed crate needs it", async () => {
    const excluding = project('graph.exclude = ["mid"]');
    const { document, stderr } = await sbom([], excluding);
    expect(document.compositions).toEqual([{ aggregate: "incomplete", dependencies: ["path:.#app@1.0.0"] }]);
    expect(stderr).toMatch(/incomplete, with 2 crates left out.*leaf v1\.0\.0, mid v1\.0\.0/);
    const { creationInfo, relationships } = (await sbom(["-f", "spdx"], excluding)).document;
    expect(creationInfo.comment).toContain("leaf v1.0.0, mid v1.0.0");
    expect(relationships.at(-1)).toMatchObject({ relationshipType: "DEPENDS_ON", relatedSpdxElement: "NOASSERTION" });
  });

  test("is stated if no listed crate needs it", async () => {
    const { document } = await sbom(["--exclude-dev", "--target", "x86_64-pc-windows-msvc"], project());
    expect(document.compositions[0].aggregate).toBe("complete");
    expect(statementsOf(document).map(({ value }) => value)).toEqual(
      ["not described: tool", "x86_64-pc-windows-msvc", "Dev-dependencies", "2 more packages"].map((text) =>
        expect.stringContaining(text),
      ),
    );
  });
});
