import { utimesSync } from "node:fs";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { Failure } from "../../../src/base/failure.ts";
import { CRATES_IO } from "../../../src/project/cargo/source.ts";
import { LOGIN_PAGE, serve } from "../../support/http-server.ts";
import { filesBelow, makeMachine } from "../../support/machine.ts";
import { fillCargoHome, locked } from "../../support/packages.ts";
import { crateArchive, indexLine, sha256 } from "../../support/project-registry.ts";
import { dice, seeds } from "../../support/random.ts";
import { serveRegistry } from "../../support/registry-server.ts";

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const LIMIT = 5 * DAY;

const lamp = { name: "lamp", version: "1.0.0" };
const newer = { name: "lamp", version: "1.1.0" };

afterEach(() => void vi.useRealTimers());

async function setUp(specs = [lamp, newer]) {
  vi.useFakeTimers({ toFake: ["Date"] });
  const crates = specs.map((spec) => ({ ...spec, yanked: false }));
  const registry = await serveRegistry(crates);
  const machine = makeMachine({ DENY_CRATES_IO_INDEX: registry.index });
  /** One run, which tells what it found and how many connections it opened. */
  async function run(wanted = [lamp], variables = {}, limit = LIMIT) {
    const before = registry.connections();
    const { store, logs } = machine.start(variables);
    const packages = wanted.map((spec) => locked(spec));
    const releases = await store.releases(packages, limit).finally(() => store.close());
    const warnings = logs.filter((line) => line.startsWith("warn"));
    return { yanked: releases.map((release) => release.yanked), asked: registry.connections() > before, warnings };
  }
  /** Cargo fetches the entries as they are now. */
  function runCargo() {
    const ofLamp = crates.filter(({ name }) => name === "lamp");
    const body = ofLamp.map((crate) => indexLine(crate, sha256(crateArchive(crate)))).join("");
    fillCargoHome(machine.cargoHome, ofLamp, { validator: `etag: "${sha256(body).slice(0, 16)}"` });
  }
  return { crates, registry, machine, run, runCargo };
}

const wait = (milliseconds: number) => vi.setSystemTime(Date.now() + milliseconds);

describe("at a desk, a yank status", () => {
  test("lasts a day, and another once it is confirmed", async () => {
    const { crates, run } = await setUp();
    const asked = [];
    for (const hours of [0, 23, 2, 23]) {
      wait(hours * HOUR);
      asked.push((await run()).asked);
    }
    expect(asked).toEqual([true, false, true, false]);
    crates[0].yanked = true;
    wait(2 * HOUR);
    expect(await run()).toEqual({ yanked: [true], asked: true, warnings: [] });
  });

  test("lasts no longer than the policy's limit, or the user's interval", async () => {
    const { run } = await setUp();
    await run();
    wait(2 * HOUR);
    expect((await run([lamp], {}, HOUR)).asked).toBe(true);
    wait(2 * HOUR);
    expect((await run([lamp], { DENY_REFRESH_INTERVAL: "1h" })).asked).toBe(true);
    wait(2 * DAY);
    expect((await run([lamp], { DENY_REFRESH_INTERVAL: "3d" })).asked).toBe(false);
  });

  test("is fresh for a version that is new to the lockfile, though our copy lists it", async () => {
    const { crates, run } = await setUp();
    await run();
    crates[1].yanked = true;
    expect(await run([lamp, newer])).toMatchObject({ yanked: [false, true], asked: true });
    expect((await run([lamp, newer])).asked).toBe(false);
  });

  test("is never older than Cargo's copy", async () => {
    const { crates, run, runCargo } = await setUp();
    await run();
    crates[0].yanked = true;
    runCargo();
    expect(await run()).toEqual({ yanked: [true], asked: false, warnings: [] });
  });

  test("is not hidden by a copy from a clock that was ahead, online or offline", async () => {
    const { crates, machine, run, runCargo } = await setUp();
    await run();
    const ours = filesBelow(machine.cache).find((path) => path.endsWith("~entry"));
    utimesSync(ours, new Date(), new Date(Date.now() + 30 * DAY));
    expect((await run()).yanked).toEqual([false]);
    crates[0].yanked = true;
    runCargo();
    expect((await run()).yanked).toEqual([true]);
    expect(await machine.startOffline().store.releases([locked(lamp)])).toMatchObject([{ yanked: true }]);
  });

  test("is not taken back by a copy of Cargo's that only looks newer", async () => {
    const { crates, registry, machine, run, runCargo } = await setUp();
    runCargo();
    crates[0].yanked = true;
    await run();
    for (const path of filesBelow(machine.cargoHome)) utimesSync(path, new Date(), new Date(Date.now() + 30_000));
    expect((await run()).yanked).toEqual([true]);
    registry.fail(/./, { status: 503 });
    expect((await run()).yanked).toEqual([true]);
  });

  test("is not asked for again when Cargo has only rewritten its copy", async () => {
    const { run, runCargo } = await setUp();
    await run();
    runCargo();
    expect((await run()).asked).toBe(false);
  });

  test("that only confirms Cargo's copy is not stored again, except for offline use", async () => {
    const { machine, run, runCargo } = await setUp();
    runCargo();
    const ownCopies = () => filesBelow(machine.cache).filter((path) => path.endsWith("~entry"));
    expect([(await run()).asked, (await run()).asked, ownCopies()]).toEqual([true, false, []]);
    await machine.start().store.prefetch([locked(lamp)]);
    expect(ownCopies()).toHaveLength(1);
  });

  test("serves for advice on other versions, but not for a verdict on them", async () => {
    const { registry, machine, run } = await setUp();
    await run();
    wait(HOUR);
    registry.fail(/./, { status: 503 });
    const { store } = machine.start();
    expect(await store.versions(CRATES_IO, ["lamp"])).toMatchObject([
      [lamp, newer].map(({ version }) => ({ version })),
    ]);
    await expect(store.versions(CRATES_IO, ["lamp"], true)).rejects.toThrow("status 503");
  });
});

test.each([{ CI: "true" }, { CI: "1" }, { TF_BUILD: "True" }, { GITHUB_ACTIONS: "true", CI: "false" }])(
  "with %o, every run asks or fails",
  async (ci) => {
    const { registry, run } = await setUp();
    await run();
    expect((await run([lamp], ci)).asked).toBe(true);
    expect((await run([lamp], { ...ci, DENY_REFRESH_INTERVAL: "1h" })).asked).toBe(false);
    expect((await run([lamp], { CI: "false" })).asked).toBe(false);
    registry.fail(/./, { status: 503 });
    await expect(run([lamp], ci)).rejects.toThrow("status 503");
  },
);

test.each([
  ["refuses", "the connection was refused"],
  ["never answers", "no answer within 1 s"],
  ["asks for a long wait", "status 429"],
])("a registry that %s leaves a desk with the last status and its age", async (how, reason) => {
  const { registry, run } = await setUp();
  await run();
  wait(3 * DAY);
  if (how === "refuses") registry.stop();
  else registry.fail(/./, how === "never answers" ? "stall" : { status: 429, headers: { "retry-after": "50" } });
  const { yanked, warnings } = await run([lamp], { CARGO_NET_RETRY: "3" });
  expect({ yanked, warnings }).toEqual({ yanked: [false], warnings: [expect.stringContaining(reason)] });
  expect(warnings[0]).toContain("the yank status of lamp could not be refreshed from crates.io, and is 3 days old");
});

test.each(seeds(6))("no clock, yank or failure makes a status pass for fresher than it is (seed %d)", async (seed) => {
  const { chance, pick, some } = dice(seed);
  const specs = [lamp, newer, { name: "wick", version: "1.0.0" }];
  const { crates, registry, run } = await setUp(specs);
  /** What the registry said of each version when it last answered, and when that was. */
  const heard = new Map<object, { yanked: boolean; at: number }>();
  const checked = new Set<object>();
  for (let step = 0; step < 25; step++) {
    wait(pick([0, HOUR, HOUR, 10 * HOUR, 25 * HOUR, 3 * DAY, 6 * DAY, -2 * HOUR]));
    for (const crate of some(crates, 0.2)) crate.yanked = !crate.yanked;
    const [isDown, isCi] = [chance(0.35), chance(0.2)];
    registry.heal();
    if (isDown) registry.fail(/./, pick([{ status: 503 }, "reset", LOGIN_PAGE] as const));
    const spec = pick(specs);
    const expected = expectation(heard.get(spec), checked.has(spec), isCi, isDown);
    const outcome = await run([spec], { CI: `${isCi}` }).catch((error) => error);
    if (expected === "fresh") {
      for (const [index, { name, yanked }] of crates.entries())
        if (name === spec.name) heard.set(specs[index], { yanked, at: Date.now() });
      checked.add(spec);
    }
    const warnings = expected === "outdated" ? [expect.stringContaining(" old: ")] : [];
    const status = { yanked: [heard.get(spec)?.yanked], asked: expected !== "kept", warnings };
    expect(outcome).toEqual(expected === "failure" ? expect.any(Failure) : status);
  }
});

function expectation(last: { at: number } | undefined, wasChecked: boolean, isCi: boolean, isDown: boolean) {
  const isWithin = (limit: number) => !isCi && last && last.at <= Date.now() && Date.now() - last.at < limit;
  if (wasChecked && isWithin(DAY)) return "kept";
  if (!isDown) return "fresh";
  return isWithin(LIMIT) ? "outdated" : "failure";
}

test("a large workspace is refreshed a part in each run, early and the oldest first", async () => {
  const specs = Array.from({ length: 300 }, (_, index) => ({ name: `crate${index}`, version: "1.0.0" }));
  const bodies = new Map(specs.map((spec) => [spec.name, indexLine(spec, locked(spec).checksum)]));
  // Every answer seems to take a second.
  let clock = 0;
  vi.useFakeTimers({ toFake: ["Date"] });
  const spy = vi.spyOn(performance, "now").mockImplementation(() => clock);
  onTestFinished(() => spy.mockRestore());
  const server = await serve(({ path }) => {
    clock += 1000;
    return { body: bodies.get(path.replace(/.*\//, "")) ?? '{"dl": ""}' };
  });
  const machine = makeMachine({ DENY_CRATES_IO_INDEX: `${server.url}/` });
  const packages = specs.map((spec) => locked(spec));
  async function run(hours: number) {
    wait(hours * HOUR);
    server.requests.length = 0;
    const { store, logs } = machine.start();
    await store.releases(packages, LIMIT).finally(() => store.close());
    return {
      asked: server.paths().filter((path) => path.includes("crate")),
      logs: logs.filter((line) => line.startsWith("warn")),
    };
  }
  expect([(await run(0)).asked.length, (await run(17)).asked.length]).toEqual([300, 0]);
  const early = [await run(2), await run(1), await run(1)];
  expect(early[0].asked.length).toBeLessThan(300);
  expect([new Set(early.flatMap(({ asked }) => asked)).size, early.flatMap(({ logs }) => logs)]).toEqual([300, []]);
  const late = [await run(72), await run(0), await run(0)];
  expect(late[0].logs).toEqual([expect.stringMatching(/is up to 3 days old.*--refresh/)]);
  expect([new Set(late.flatMap(({ asked }) => asked)).size, late[2].logs]).toEqual([300, []]);
});

test("an entry that a mirror without validators sends again is stored only if it has changed", async () => {
  const crates = [lamp, newer].map((spec) => ({ ...spec, yanked: false }));
  const server = await serve(({ path }) => ({
    body: path.endsWith("lamp")
      ? crates.map((crate) => indexLine(crate, locked(crate).checksum)).join("")
      : '{"dl": ""}',
  }));
  const machine = makeMachine({ DENY_CRATES_IO_INDEX: `${server.url}/`, CI: "true" });
  fillCargoHome(machine.cargoHome, crates);
  async function run() {
    const { store } = machine.start();
    const [versions] = await store.versions(CRATES_IO, ["lamp"]).finally(() => store.close());
    const ownCopies = filesBelow(machine.cache).filter((path) => path.endsWith("~entry"));
    return [versions.map(({ yanked }) => yanked), ownCopies.length];
  }
  expect(await run()).toEqual([[false, false], 0]);
  crates.push({ name: "lamp", version: "1.2.0", yanked: false });
  expect(await run()).toEqual([[false, false, false], 1]);
  fillCargoHome(machine.cargoHome, crates);
  crates[1].yanked = true;
  expect(await run()).toEqual([[false, true, false], 1]);
});
