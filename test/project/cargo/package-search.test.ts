import { join } from "node:path";
import { expect, test } from "vitest";
import { ManifestReader } from "../../../src/project/cargo/manifest-reader.ts";
import { packagesBelow } from "../../../src/project/cargo/package-search.ts";
import { searchCheckout } from "../../../src/project/registry/checkouts/find-checkout.ts";
import { makeMachine } from "../../support/machine.ts";
import { LAYOUTS, packageIn } from "../../support/repository-layouts.ts";
import { type Files, scratch } from "../../support/scratch.ts";

const newReader = () => new ManifestReader(makeMachine().start().cargoConfig);
const leafIn = (files: Files) =>
  searchCheckout(scratch(files), newReader()).packages.find(({ name }) => name === "leaf")?.fields.description;

test.each(LAYOUTS)("the copy that Cargo takes: %s", (_, files, folder) => {
  expect(leafIn(files)).toBe(folder);
});

test("a submodule is known by its .git, or by .gitmodules where a cache has lost that", () => {
  const files = { ...packageIn("a"), ...packageIn("z"), ".gitmodules": '[submodule "a"]\npath = a' };
  expect(leafIn({ ...files, ".git": "", "a/.git": "" })).toBe("z");
  expect(leafIn(files)).toBe("z");
  expect(leafIn({ ...files, ".git": "" })).toBe("a");
});

test("an override without a readable package says why", () => {
  const top = scratch({ "Cargo.toml": "[" });
  expect(() => packagesBelow(top, newReader())).toThrow("Cargo.toml");
  expect(() => packagesBelow(join(top, "absent"), newReader())).toThrow("cannot search");
});
