import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { gitSource } from "../../../src/project/cargo/source.ts";
import { packageUrl } from "../../../src/report/sbom/addresses.ts";
import { sbom, variedProject } from "../../support/sbom.ts";

const env = { SOURCE_DATE_EPOCH: "1700000000" };

test.each(["cyclonedx", "spdx"])("with SOURCE_DATE_EPOCH, %s is the same in any directory", async (format) => {
  const [here, there] = [variedProject(), variedProject()];
  const { stdout, stderr } = await sbom(["-f", format], here, env);
  await sbom(["-f", format, "-o", "out.json"], there, env);
  expect(readFileSync(join(there.directory, "out.json"), "utf8")).toBe(stdout);
  expect(stdout).toContain('"2023-11-14T22:13:20Z"');
  expect(stderr).toContain("no license was found for local, meta");
});

test("a SOURCE_DATE_EPOCH that is no time is refused", async () => {
  const refusal = { status: 64, stdout: "", stderr: expect.stringContaining("SOURCE_DATE_EPOCH") };
  expect(await sbom([], variedProject(), { SOURCE_DATE_EPOCH: "yesterday" })).toMatchObject(refusal);
});

test("nothing is written if the advisories that were asked for cannot be read", async () => {
  expect(await sbom(["--vex"])).toMatchObject({ status: 64, stdout: "" });
});

test("a token in a source's address is left out", () => {
  const source = gitSource("https://bot:secret@git.example.org/a", { kind: "default" });
  expect(packageUrl({ name: "a", version: "1.0.0", source })).toBe(
    "pkg:cargo/a@1.0.0?vcs_url=git%2Bhttps:%2F%2Fgit.example.org%2Fa",
  );
});

test("a package URL holds no secret, and is generic for a git crate that may not be published", () => {
  const source = { kind: "git", url: "ssh://git:secret@example.com/a.git?token=secret", commit: "1" };
  const rest = "/a@1.0.0?vcs_url=git%2Bssh:%2F%2Fgit%40example.com%2Fa.git%401";
  expect(packageUrl({ name: "a", version: "1.0.0", source })).toBe(`pkg:cargo${rest}`);
  expect(packageUrl({ name: "a", version: "1.0.0", source }, [])).toBe(`pkg:generic${rest}`);
});
