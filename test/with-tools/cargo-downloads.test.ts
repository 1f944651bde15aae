import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { makeRepository, serveGit } from "../support/git-server.ts";
import { locked } from "../support/packages.ts";
import { projectAt } from "../support/project.ts";
import { sourceFiles } from "../support/project-packages.ts";
import { indexLine } from "../support/project-registry.ts";
import { serveRegistry } from "../support/registry-server.ts";
import { check, runProgram } from "../support/run.ts";
import { scratch } from "../support/scratch.ts";

test("what Cargo has downloaded serves offline, unpacked or not", async () => {
  const [first, second, third] = ["Zlib", "ISC", "0BSD"].map((license) => ({ name: "lamp", license }));
  const [one, two, three] = [await serveRegistry([first]), await serveRegistry([second]), await serveRegistry([third])];
  const index = makeRepository({
    "config.json": JSON.stringify({ dl: `${three.url}/crates` }),
    "la/mp/lamp": indexLine(third, locked(third).checksum),
  });
  const dependency = makeRepository(sourceFiles({ name: "wire", license: "BSL-1.0" }));
  const git = await serveGit({ index: index.directory, Wire: dependency.directory });
  const indexes = { one: `sparse+${one.index}`, two: `sparse+${two.index}`, three: `${git.url}/index.git` };
  const lamps = Object.keys(indexes).map((registry) => [registry, { package: "lamp", version: "1", registry }]);
  const project = projectAt(
    scratch({
      ...sourceFiles({
        name: "app",
        dependencies: { ...Object.fromEntries(lamps), wire: { git: `${git.url}/Wire.git` } },
      }),
      ".cargo/config.toml": Object.entries(indexes)
        .map(([name, url]) => `registries.${name}.index = "${url}"\n`)
        .join(""),
      "deny.toml": '[licenses]\nallow = ["MIT"]\n',
    }),
  );
  expect(await runProgram("cargo", ["fetch"], project)).toMatchObject({ status: 0 });

  for (const unpacked of [[], ["registry/src", "git/checkouts"]]) {
    for (const folder of unpacked) rmSync(join(project.env.CARGO_HOME, folder), { recursive: true });
    const { diagnostics, stderr } = await check(project, ["licenses"], { env: { DENY_NO_CACHE: "1" } });
    expect(diagnostics.map(({ labels }) => labels[0].span).sort(), stderr).toEqual(["0BSD", "BSL-1.0", "ISC", "Zlib"]);
  }
});
