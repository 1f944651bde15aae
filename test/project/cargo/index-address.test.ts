import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { CRATES_IO_INDEX, isSameSource, registrySource } from "../../../src/project/cargo/source.ts";
import { makeMachine } from "../../support/machine.ts";
import { writeFiles } from "../../support/scratch.ts";

test.each([
  ["https://git.test/a", "https://git.test/a.git/", true],
  ["sparse+https://WEB.test:443/a/", "sparse+https://web.test/a", true],
  ["sparse+https://web.test/a/", "sparse+https://web.test/a.git/", false],
  ["sparse+https://web.test/a/", "https://web.test/a/", false],
])("whether %s and %s are one registry is %s", (first, second, isSame) => {
  expect(isSameSource(registrySource(first), registrySource(second))).toBe(isSame);
});

test.each([
  [`${CRATES_IO_INDEX}.git`, true],
  [`sparse+${CRATES_IO_INDEX}/`, false],
  ["sparse+https://example.crates.io/", false],
])("whether %s is crates.io is %s", (address, isCratesIo) => {
  expect(registrySource(address).isCratesIo).toBe(isCratesIo);
});

test("a relative file: index starts beside the folder of its config file", () => {
  const machine = makeMachine();
  writeFiles(machine.cargoHome, { "config.toml": 'registries.corp.index = "file:index"' });
  expect(machine.startOffline().cargoConfig.registry("corp").url).toBe(pathToFileURL(join(machine.home, "index")).href);
});
