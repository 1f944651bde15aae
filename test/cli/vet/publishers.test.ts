import { expect, test } from "vitest";
import { DEPLOY, RUN, type StoreSpec, standardStore, storeOf, verdictOf } from "../../support/vet.ts";
import { ALICE, BOB, startWorld } from "../../support/vet-world.ts";

async function setUp(store: StoreSpec = {}) {
  const world = await startWorld([
    { name: "own", version: "1.0.0", by: ALICE, on: "2029-05-05" },
    { name: "own", version: "1.1.0", by: ALICE, on: "2030-01-01" },
    { name: "shared", version: "1.0.0", by: BOB, on: "2029-01-01" },
    { name: "shared", version: "1.1.0", by: ALICE, on: "2030-06-01" },
    { name: "robot", by: "example/robot" },
  ]);
  const root = { dependencies: { own: "1", shared: "1" }, dev: { robot: "1" } };
  return { world, project: world.project({ root, files: standardStore(store) }) };
}

test("trust covers the only publisher from their first release, and locks who published the version in use", async () => {
  const { project } = await setUp();
  await project.vet(["trust", "own"]);
  const { audits, lock } = storeOf(project);
  expect(audits.trusted).toEqual({ own: [{ criteria: DEPLOY, "user-id": 1, start: "2029-05-05", end: "2031-06-15" }] });
  expect(lock.publisher.own).toEqual([
    { version: "1.1.0", when: "2030-01-01", "user-id": 1, "user-login": "alice", "user-name": "Alice Example" },
  ]);
  await project.vet(["trust", "own", "--end-date", "2040-01-01"]);
  expect(storeOf(project).audits.trusted.own).toEqual([expect.objectContaining({ end: "2040-01-01" })]);
});

test("trust needs to be told which of several publishers, and one who has published", async () => {
  const { project } = await setUp();
  expect((await project.vet(["trust", "shared"])).stderr).toContain("name one of alice, bob");
  expect((await project.vet(["trust", "own", "bob"])).stderr).toContain("'bob' has published no version of own");
});

test("trust --all passes over crates with other publishers unless told, and grants what is missing", async () => {
  const { project } = await setUp();
  expect((await project.vet(["trust", "--all", "alice"])).stderr).toContain("passed over shared");
  await project.vet(["trust", "--all", "alice", "--allow-multiple-publishers"]);
  await project.vet(["trust", "--all", "github:example/robot"]);
  expect(storeOf(project).audits.trusted.robot).toEqual([
    expect.objectContaining({ criteria: RUN, "trusted-publisher": "github:example/robot" }),
  ]);
  expect((await verdictOf(project)).status).toBe(0);
});

test("a publisher who is trusted with one crate is suggested for another", async () => {
  const { project } = await setUp();
  await project.vet(["trust", "own"]);
  expect((await project.vet()).stdout).toContain(
    "Alice Example (alice) is trusted by this project: consider `deny vet trust shared alice`\n",
  );
});

test("a wildcard audit lasts a year at most, and is not renewed if its end was chosen", async () => {
  const { project } = await setUp();
  const certify = (...more: string[]) =>
    project.vet(["certify", "own", "--wildcard", "alice", "--who", "Ann", "--accept-all", ...more]);
  expect((await certify("--end-date", "2031-06-16")).stderr).toContain("more than a year");
  await certify("--end-date", "2030-12-01");
  expect(storeOf(project).audits["wildcard-audits"].own).toEqual([
    { who: "Ann", criteria: DEPLOY, "user-id": 1, start: "2029-05-05", end: "2030-12-01", renew: false },
  ]);
});

test("renew extends what is expiring, but lets the audits of a quiet crate lapse", async () => {
  const ending = (end: string, more = {}) => ({ criteria: DEPLOY, "user-id": 1, start: "2029-01-01", end, ...more });
  const wildcards = {
    own: [ending("2030-07-01")],
    shared: [ending("2030-07-01"), ending("2030-07-02", { renew: false }), ending("2030-09-01")],
  };
  const exemptions = { robot: [{ version: "1.0.0", criteria: RUN }] };
  const { project } = await setUp({ config: { exemptions }, audits: { "wildcard-audits": wildcards } });
  const ends = (name: string) => storeOf(project).audits["wildcard-audits"][name].map(({ end }) => end);
  expect((await project.vet()).stderr).toContain("expire within six weeks for shared\n");
  expect((await project.vet(["renew", "--expiring"])).stdout).toContain("shared: Alice Example (alice)");
  expect([ends("own"), ends("shared")]).toEqual([["2030-07-01"], ["2030-07-02", "2030-09-01", "2031-06-15"]]);
  await project.vet(["renew", "own"]);
  expect(ends("own")).toEqual(["2031-06-15"]);
});

test("the web API is asked again only when the index has a new version, and its failure is an error", async () => {
  const { world, project } = await setUp();
  const asked = () => world.paths().filter((path) => path === "/api/v1/crates/own").length;
  await project.vet(["trust", "own"]);
  await project.vet(["prune"]);
  expect(asked()).toBe(1);
  world.published.push({ name: "own", version: "1.2.0", by: BOB });
  void world.fail(/api/, { body: "<html>" }, 1);
  expect(await project.vet(["prune"])).toMatchObject({
    status: 255,
    stderr: expect.stringContaining("does not describe a crate"),
  });
  expect((await project.vet(["trust", "own"])).stderr).toContain("several publishers");
});

test("the API is asked at most once a second", async () => {
  const { world, project } = await setUp();
  const arrivals = ["own", "shared"].map((name) =>
    world.fail(new RegExp(`api/v1/crates/${name}`), { status: 404 }).then(() => performance.now()),
  );
  await project.vet(["suggest", "--filter-graph", "exclude(name(robot))"], {
    env: { DENY_VET_API_INTERVAL: undefined },
  });
  const [first, second] = await Promise.all(arrivals);
  expect(Math.abs(second - first)).toBeGreaterThan(950);
});

test("one run asks for the publishers of only ten suggestions, and the next for the rest", async () => {
  const names = [..."abcdefghijkl"].map((letter) => `crate-${letter}`);
  const world = await startWorld(names.map((name) => ({ name, by: ALICE })));
  const dependencies = Object.fromEntries(names.map((name) => [name, "1"]));
  const project = world.project({ root: { dependencies }, files: standardStore({}) });
  const suggest = () => project.vet(["suggest"], { env: { DENY_VET_API_INTERVAL: "0.001" } });
  const [first, second] = [await suggest(), await suggest()];
  expect([first, second].map(({ stdout }) => stdout.match(/alice/g).length)).toEqual([10, 12]);
  expect([first.stderr, second.stderr]).toEqual([expect.stringContaining("some publishers are not shown"), ""]);
});
