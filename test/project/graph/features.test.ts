import { describe, expect, test } from "vitest";
import { cratesWithout, directDependents, enablersOf } from "../../../src/project/graph/queries.ts";
import { crates, featuresIn, graphOf, namesIn, optional } from "../../support/graph.ts";

const library = { name: "lib", dependencies: { extra: optional }, features: { more: ["dep:extra"], plain: [] } };
const withLibrary = [library, ...crates("extra")];

describe("optional dependencies", () => {
  test.each([
    [["lib"], ["app", "lib"]],
    [["dep:lib"], ["app", "lib"]],
    [["lib/more"], ["app", "extra", "lib"]],
    [["lib?/more"], ["app"]],
    [
      ["lib?/more", "dep:lib"],
      ["app", "extra", "lib"],
    ],
    [[], ["app"]],
  ])("default = %j gives %j", async (values, expected) => {
    const graph = await graphOf({
      root: { dependencies: { lib: optional }, features: { default: values } },
      crates: withLibrary,
    });
    expect(namesIn(graph)).toEqual(expected);
  });

  test("features may have the names of an object's properties", async () => {
    const root = {
      dependencies: { constructor: optional },
      features: { default: ["toString"], toString: ["constructor"] },
    };
    expect(namesIn(await graphOf({ root, crates: crates("constructor") }))).toEqual(["app", "constructor"]);
  });

  test("dep: of a renamed dependency counts as a feature", async () => {
    const root = { dependencies: { alias: { ...optional, package: "extra" } }, features: { default: ["dep:alias"] } };
    expect(featuresIn(await graphOf({ root, crates: crates("extra") }), "app")).toEqual(["alias", "default"]);
  });
});

describe("feature flags", () => {
  const member = (name: string) => ({ name, features: { default: [], fast: [] } });
  const workspace = (resolver: string) => ({
    root: member("app"),
    members: [member("other")],
    workspace: { resolver },
  });

  test.each([
    ["2", { features: ["fast"], noDefaultFeatures: true }, ["fast"], ["fast"]],
    ["1", { features: ["fast"], noDefaultFeatures: true }, ["fast"], ["default"]],
    ["1", { features: ["other/fast"] }, ["default"], ["default", "fast"]],
    ["2", { features: ["other/fast"] }, ["default"], ["default", "fast"]],
    ["1", { allFeatures: true }, ["default", "fast"], ["default", "fast"]],
  ])("resolver %s with %j", async (resolver, options, app, other) => {
    const graph = await graphOf(workspace(resolver), { ...options, workspace: true });
    expect([featuresIn(graph, "app"), featuresIn(graph, "other")]).toEqual([app, other]);
  });

  test("a feature that no member has stops the run", async () => {
    await expect(graphOf(workspace("2"), { features: ["fast, slow"] })).rejects.toThrow("has the feature 'slow'");
  });
});

describe("kinds", () => {
  const spec = {
    root: { dependencies: { lib: "1" }, dev: { lib: { version: "1", features: ["more"] }, tester: "1" } },
    crates: [...withLibrary, { name: "tester" }],
  };

  test("excluding dev-dependencies drops the features that only they ask for", async () => {
    expect(namesIn(await graphOf(spec))).toEqual(["app", "extra", "lib", "tester"]);
    expect(namesIn(await graphOf(spec, { excludeDev: true }))).toEqual(["app", "lib"]);
  });

  test("the set without dev edges does not resolve features again", async () => {
    const names = [...cratesWithout(await graphOf(spec), "dev")].map(({ name }) => name);
    expect(names.sort()).toEqual(["app", "extra", "lib"]);
  });

  test("a dev-dependency that a feature names is not only for dev", async () => {
    const graph = await graphOf({
      root: { dev: { lib: "1" }, features: { default: ["lib/plain"] } },
      crates: withLibrary,
    });
    expect(cratesWithout(graph, "dev").has(graph.named("lib")[0])).toBe(true);
  });

  test("a dependent is listed once, and a feature leads back to what asked for it", async () => {
    const graph = await graphOf(spec);
    const [app, lib] = [graph.named("app")[0], graph.named("lib")[0]];
    expect(directDependents(lib).map(({ crate, kind }) => [crate.name, kind])).toEqual([["app", "normal"]]);
    expect(enablersOf({ crate: lib, feature: "more" })).toEqual([{ crate: app, kind: "dev" }]);
  });
});
