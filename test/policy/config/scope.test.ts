import { describe, expect, it } from "vitest";
import { readConfig } from "../../../src/policy/config/read.ts";
import { describeUse, resolveScopes, scopeFields } from "../../../src/policy/config/scope.ts";
import { settingsIn } from "../../../src/policy/config/setting.ts";
import { table } from "../../../src/policy/config/table.ts";
import { loadProject } from "../../../src/project/graph/load-project.ts";
import { environmentFor } from "../../support/environment.ts";
import { makeProject } from "../../support/project.ts";

const path = (name: string) => ({ path: `../${name}` });
const workspace = makeProject({
  members: [
    { name: "core", dependencies: { json: "1" }, build: { codegen: "1" }, dev: { testkit: path("testkit") } },
    { name: "product", dependencies: { core: path("core") } },
    { name: "testkit", dependencies: { core: path("core"), mock: "1" } },
    { name: "tool-x", dependencies: { core: path("core"), gpl: "1" }, dev: { bench: "1" } },
  ],
  crates: [
    { name: "codegen", dependencies: { parser: "1" } },
    { name: "bench", build: { cc: "1" } },
    ...["json", "parser", "mock", "gpl", "cc"].map((name) => ({ name })),
  ],
});
const project = await loadProject(environmentFor(workspace), { locked: true, offline: true });
await project.store.close();

async function scoped(text: string, direct = false) {
  const scope = { ...readConfig(table(scopeFields), settingsIn({ path: "deny.toml", text })).value, direct };
  const scopes = await resolveScopes(project, [scope]);
  const { crates } = project.graph;
  return {
    scope,
    scopes,
    restricted: crates.filter((crate) => scopes.usesInside(scope, crate).length > 0).map(({ name }) => name),
    permitted: crates.filter((crate) => !scopes.useOutside(scope, crate)).map(({ name }) => name),
  };
}

describe("a restriction", () => {
  it("reaches through other members, but not into their dev-dependencies", async () => {
    expect((await scoped('members = ["product"]')).restricted).toEqual(["codegen", "core", "json", "parser"]);
  });

  it("takes all below a build or dev edge for that kind", async () => {
    expect((await scoped('members = ["product"]\nkinds = ["build"]')).restricted).toEqual(["codegen", "parser"]);
    expect((await scoped('members = ["tool-*"]\nkinds = ["dev"]')).restricted).toEqual(["bench", "cc"]);
  });

  it("is not misled about direct dependencies by a cycle", async () => {
    expect((await scoped('members = ["core"]\nkinds = ["dev"]', true)).restricted).toEqual(["testkit"]);
  });
});

describe("a permission", () => {
  it("covers what only the members use, and the members themselves", async () => {
    expect((await scoped('members = ["tool-*"]')).permitted).toEqual(["bench", "cc", "gpl", "tool-x"]);
  });

  it("covers what is used only as the kinds", async () => {
    expect((await scoped('kinds = ["dev", "build"]')).permitted).toEqual(["bench", "cc", "codegen", "parser"]);
  });

  it("names the use that voids it, unless that kind is left out", async () => {
    const { scope, scopes } = await scoped('members = ["testkit"]');
    const [mock] = project.graph.named("mock");
    expect(describeUse(scopes.useOutside(scope, mock))).toBe("a dev-dependency of 'core' through 'testkit'");
    expect(scopes.useOutside(scope, mock, ["dev"])).toBeUndefined();
  });

  it("covers everything without a scope", async () => {
    expect((await scoped("")).permitted).toHaveLength(project.graph.crates.length);
  });
});

it("selects members by directory too", async () => {
  const { scopes } = await scoped('members = ["*"]');
  const selections = ["./core/", "tool-?", "tools/*"].map((pattern) => [...scopes.selectedBy(pattern)]);
  expect(selections).toEqual([["core"], ["tool-x"], []]);
});
