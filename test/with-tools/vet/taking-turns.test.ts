import { expect, test } from "vitest";
import { DEPLOY, RUN, storeOf, storeTexts } from "../../support/vet.ts";
import { ALICE, BOB, startWorld } from "../../support/vet-world.ts";
import { cargoVetIn } from "./peer.ts";

const SIGNED = ["--who", "Ann <ann@example.invalid>", "--accept-all"];

test.each(["deny", "cargo-vet"])("the tools take turns on one store, %s first, and keep agreeing", async (first) => {
  const world = await startWorld([
    ...["1.0.0", "1.1.0"].map((version) => ({ name: "parser", version, dependencies: { bytes: "1" } })),
    { name: "bytes", by: ALICE },
    { name: "logger", by: "example/logger" },
    { name: "random", by: BOB },
    { name: "tester" },
    { name: "copied", package: { description: "Kept in tree." } },
  ]);
  const url = world.offer("/peer.toml", { audits: { random: [{ who: "Bo", criteria: DEPLOY, version: "1.0.0" }] } });
  const project = world.project({
    root: { dependencies: { parser: "1", logger: "1", random: "1", copied: { path: "copied" } }, dev: { tester: "1" } },
    outside: [{ name: "copied", version: "1.0.1", package: { description: "Kept in tree." } }],
  });
  const cargoVet = cargoVetIn(world);
  const tools = [project.vet, (args: string[]) => cargoVet(project, args)];
  if (first === "cargo-vet") tools.reverse();

  const script = [
    ["init"],
    ["certify", "parser", "1.0.0", "1.1.0", "--criteria", DEPLOY, "--notes", `It's "fine",\nC:\\ aside.`, ...SIGNED],
    ["certify", "parser", "1.0.0", ...SIGNED],
    ["trust", "bytes"],
    ["certify", "logger", "--wildcard", "github:example/logger", ...SIGNED],
    ["import", "peer", url],
    ["add-exemption", "tester", "0.9.0", "--criteria", RUN, "--no-suggest"],
    ["record-violation", "random", "<0.5", "--who", "Ann"],
    ["renew", "logger"],
    ["certify", "copied", "1.0.0", "--criteria", DEPLOY, ...SIGNED],
    ["regenerate", "exemptions"],
    ["prune"],
    ["check"],
  ];
  for (const [turn, args] of script.entries()) {
    const { status, stderr } = await tools[turn % 2](args);
    expect(status, `${args.join(" ")}\n${stderr}`).toBe(0);
    const written = storeTexts(project);
    const verdicts = [];
    for (const tool of tools)
      verdicts.push(JSON.parse((await tool(["check", "--locked", "--output-format", "json"])).stdout));
    expect(verdicts[0]).toEqual({ ...verdicts[1], conclusion: "success" });
    await tools[(turn + 1) % 2](["fmt"]);
    expect(storeTexts(project)).toEqual(written);
  }
  expect(Object.keys(storeOf(project).config.exemptions)).toEqual(["tester"]);
});
