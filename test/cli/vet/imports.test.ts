import { expect, test } from "vitest";
import { writeFiles } from "../../support/scratch.ts";
import { DEPLOY, looseStore, RUN, type StoreSpec, storeOf, storeTexts, verdictOf } from "../../support/vet.ts";
import { startWorld } from "../../support/vet-world.ts";

const full = (version: string, criteria: unknown = DEPLOY) => ({ criteria, version });

async function importing(file: object, entry: object = {}, store: StoreSpec = {}) {
  const world = await startWorld([{ name: "leaf", version: "1.2.0" }]);
  const imports = { peer: { url: world.offer("/peer.toml", file), ...entry } };
  const files = looseStore({ ...store, config: { imports, ...store.config } });
  return { world, project: world.project({ root: { dependencies: { leaf: "1" } }, files }) };
}

test("a passing check locks the imported entries that it needs, and violations of crates in use", async () => {
  const violation = { criteria: RUN, violation: "^0.1" };
  const { world, project } = await importing({
    audits: { leaf: [full("1.0.0"), full("1.2.0"), violation], other: [full("1.0.0"), violation] },
  });
  expect((await project.vet()).status).toBe(0);
  expect(storeOf(project).lock).toEqual({ audits: { peer: { audits: { leaf: [full("1.2.0"), violation] } } } });
  world.requests.length = 0;
  expect((await project.vet(["--locked"])).status).toBe(0);
  expect(world.paths().filter((path) => !path.startsWith("/index/"))).toEqual([]);
});

test("an audit that is withdrawn fails the next check, which then writes nothing", async () => {
  const { world, project } = await importing({ audits: { leaf: [full("1.2.0")] } });
  await project.vet();
  const before = storeTexts(project);
  world.offer("/peer.toml", { audits: {} });
  expect((await project.vet()).status).toBe(255);
  expect(storeTexts(project)).toEqual(before);
});

test("an import that cannot be fetched is an error, though imports.lock would do", async () => {
  const { world, project } = await importing({ audits: { leaf: [full("1.2.0")] } });
  await project.vet();
  void world.fail(/peer/, { status: 404 });
  expect(await project.vet()).toMatchObject({ status: 255, stderr: expect.stringContaining("status 404") });
});

const criteria = { deep: { description: "Deep.", implies: "good" }, good: { description: "Good." } };

test.each([
  ["an unmapped criterion", "deep", {}, 255],
  ["one that implies a mapped one", "deep", { "criteria-map": { good: DEPLOY } }, 0],
  ["a built-in one that is mapped away", DEPLOY, { "criteria-map": { [DEPLOY]: [] } }, 255],
  ["an excluded crate", DEPLOY, { exclude: ["leaf"] }, 255],
])("an imported audit of %s", async (_, criterion, entry, status) => {
  const { project } = await importing({ criteria, audits: { leaf: [full("1.2.0", criterion)] } }, entry);
  expect((await project.vet()).status).toBe(status);
});

test("entries that cannot be read or are not for import are left out", async () => {
  const leaf = [
    { ...full("1.2.0"), "from-the-future": true },
    { ...full("1.2.0"), importable: false },
    full("1.2.0", "undefined"),
  ];
  const { project } = await importing({ audits: { leaf } });
  expect(await project.vet()).toMatchObject({
    status: 255,
    stderr: expect.stringContaining("left out 2 of the entries"),
  });
});

test("a mapped criterion that changes its meaning stops checks until the imports are regenerated", async () => {
  const { world, project } = await importing({}, { "criteria-map": { good: DEPLOY } });
  const good = { "description-url": world.offer("/good.txt", "Good.") };
  world.offer("/peer.toml", { criteria: { good }, audits: { leaf: [full("1.2.0", "good")] } });
  await project.vet();
  world.offer("/good.txt", "Glanced at.");
  expect(await project.vet()).toMatchObject({
    status: 255,
    stderr: expect.stringContaining("has changed what its criterion 'good' means"),
  });
  await project.vet(["regenerate", "imports"]);
  expect(storeOf(project).lock.audits.peer.criteria).toEqual({ good: { description: "Glanced at." } });
  expect((await project.vet()).status).toBe(0);
});

test("a check leaves an exemption in place of a new import, and says that prune would not", async () => {
  const { project } = await importing(
    { audits: { leaf: [full("1.2.0")] } },
    {},
    { config: { exemptions: { leaf: [full("1.2.0")] } } },
  );
  expect(await project.vet()).toMatchObject({
    stdout: "Vetting succeeded: 1 exempted\n",
    stderr: expect.stringContaining("deny vet prune"),
  });
  await project.vet(["prune"]);
  expect(await project.vet()).toMatchObject({ stdout: "Vetting succeeded: 1 fully audited\n", stderr: "" });
});

test("import finds a project in the registry, which a failing check has pointed to", async () => {
  const { world, project } = await importing({ audits: {} });
  const encoded = Buffer.from(`[[audits.leaf]]\ncriteria = "${DEPLOY}"\nversion = "1.2.0"\n`).toString("base64");
  const url = world.offer("/known.toml", encoded, { "x-gitiles-object-type": "blob" });
  world.offer("/registry.toml", { registry: { known: { url }, broken: { url: `${world.url}/none` } } });
  expect((await project.vet()).stdout).toContain("`deny vet import known` would settle this");
  expect((await project.vet(["--no-registry-suggestions"])).stdout).not.toContain("import");
  expect((await project.vet(["import", "knwon"])).stderr).toContain("did you mean 'known'?");
  await project.vet(["import", "known"]);
  expect(storeOf(project).config.imports.known).toEqual({ url });
  expect((await verdictOf(project)).crates).toEqual(["leaf 1.2.0 audited"]);
});

test.skipIf(process.platform === "win32")("git's credential helper is asked only on request", async () => {
  const { world, project } = await importing({ audits: { leaf: [full("1.2.0")] } });
  writeFiles(project.directory, {
    gitconfig: '[credential]\nhelper = "!f() { echo username=oauth2; echo password=made-up; }; f"\n',
  });
  const env = { GIT_CONFIG_GLOBAL: `${project.directory}/gitconfig`, GIT_CONFIG_NOSYSTEM: "1" };
  await project.vet([], { env });
  await project.vet(["--use-git-credentials"], { env });
  const sent = world.requests.filter(({ path }) => path === "/peer.toml").map(({ headers }) => headers.authorization);
  expect(sent).toEqual([undefined, "Bearer made-up"]);
});

test.skipIf(process.platform === "win32")("a credential helper that the checkout names is not run", async () => {
  const { world, project } = await importing({ audits: { leaf: [full("1.2.0")] } });
  // These files can be committed, and make git take their folder for a repository.
  writeFiles(project.directory, {
    HEAD: "ref: refs/heads/main\n",
    "objects/.keep": "",
    "refs/.keep": "",
    config: '[credential]\nhelper = "!f() { echo username=oauth2; echo password=made-up; }; f"\n',
  });
  await project.vet(["--use-git-credentials"], { env: { GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" } });
  const sent = world.requests.filter(({ path }) => path === "/peer.toml").map(({ headers }) => headers.authorization);
  expect(sent).toEqual([undefined]);
});

test("aggregate merges files, marks where each entry is from, and refuses criteria that disagree", async () => {
  const { world, project } = await importing({});
  const first = world.offer("/first.toml", { criteria, audits: { leaf: [full("2.0.0")] } });
  const second = world.offer("/second.toml", { audits: { leaf: [full("1.0.0")] } });
  writeFiles(project.directory, { sources: `# ours\n${first}\n\n${second}\n` });
  const entry = (version: string, url: string) =>
    `\n[[audits.leaf]]\ncriteria = "${DEPLOY}"\nversion = "${version}"\naggregated-from = "${url}"\n`;
  expect((await project.vet(["aggregate", "sources"])).stdout).toContain(
    entry("1.0.0", second) + entry("2.0.0", first),
  );
  world.offer("/second.toml", { criteria: { good: { description: "Other." } } });
  expect(await project.vet(["aggregate", "sources"])).toMatchObject({
    status: 255,
    stderr: expect.stringContaining("different descriptions"),
  });
});

test("of two imported audits that differ only in their author, the one in imports.lock stays", async () => {
  const [first, second] = ["A", "B"].map((who) => ({ who, ...full("1.2.0") }));
  const lock = { audits: { peer: { audits: { leaf: [second] } } } };
  const { project } = await importing({ audits: { leaf: [first, second] } }, {}, { lock });
  expect((await project.vet()).status).toBe(0);
  expect(storeOf(project).lock).toEqual(lock);
});
