import type { ProjectSpec } from "../../support/project.ts";
import { COMMIT, DEPLOY, GIT_SOURCE, GIT_URL, RUN, type StoreSpec } from "../../support/vet.ts";
import { ALICE, BOB, type PublishedCrate } from "../../support/vet-world.ts";

const NAMES = ["ant", "bee", "cicada", "dragonfly"];
const VERSIONS = ["0.9.0", "1.0.0-rc.1", "1.0.0", "1.2.0", "1.10.0", "2.0.0"];
const DAYS = ["2029-01-01", "2029-09-01", "2030-01-01", "2030-06-01"];
const TEXTS = [
  "plain",
  'say "hi"',
  "it's",
  "two\nlines\n",
  "back\\slash",
  "\"\"\" and '''",
  "tab\there",
  "bell\u0007",
  "ü 😀",
  "\uffee",
  `'a' "b"`,
  'x\n"',
];
const WORKFLOW = "example/release";

/** A workspace, its crates.io, two projects to import and a store, all decided by the seed. */
export function randomCase(seed: number) {
  let state = seed * 2654435761;
  const random = () => {
    state = (state + 0x6d2b79f5) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), state | 1);
    return ((mixed ^ (mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61))) >>> 0) / 2 ** 32;
  };
  const chance = (odds: number) => random() < odds;
  const pick = <T>(items: T[]) => items[Math.floor(random() * items.length)];
  const maybe = <T>(odds: number, make: () => T) => (chance(odds) ? make() : undefined);
  const times = <T>(most: number, make: () => T) => Array.from({ length: Math.floor(random() * (most + 1)) }, make);
  const byCrate = <T>(most: number, make: (name: string) => T, names = [...NAMES, "unused"]) =>
    Object.fromEntries(
      names.map((name) => [name, times(most, () => make(name))] as const).filter(([, list]) => list.length > 0),
    );
  const needs = (names: string[], odds: number) =>
    Object.fromEntries(names.filter(() => chance(odds)).map((name) => [name, pick(["=1.10.0", "=1.10.0", "=2.0.0"])]));

  const crates: PublishedCrate[] = [...NAMES, "fork", "local"].flatMap((name, index) => {
    const dependencies = needs(NAMES.slice(index + 1), 0.4);
    return VERSIONS.map((version) => ({
      name,
      version,
      dependencies,
      by: pick([ALICE, ALICE, BOB, WORKFLOW, undefined]),
      on: pick(DAYS),
      package: { description: `the ${name} crate` },
      files: {
        "src/lib.rs": Array.from({ length: 30 }, (_, line) => `// ${chance(0.2) ? version : ""} ${line}\n`).join(""),
      },
    }));
  });
  const [hasFork, hasLocal] = [chance(0.3), chance(0.3)];
  if (hasFork)
    crates.push({ name: "fork", version: "1.2.0", source: GIT_SOURCE, package: { description: "the fork crate" } });
  const localVersion = pick(["1.2.0", "1.3.0", "0.1.0"]);
  const workspace: ProjectSpec = {
    root: {
      dependencies: {
        ...needs(NAMES, 0.4),
        ...(chance(0.6) && { inner: { path: "inner" } }),
        ...(hasFork && { fork: { git: GIT_URL } }),
        ...(hasLocal && { local: { path: "local" } }),
      },
      dev: needs(NAMES, 0.3),
    },
    workspace: { exclude: ["local", "vendor1"] },
    members: [{ name: "inner", dependencies: needs(NAMES, 0.3), build: needs(NAMES, 0.2), dev: needs(NAMES, 0.2) }],
    outside: hasLocal ? [{ name: "local", version: localVersion, package: { description: "the local crate" } }] : [],
  };

  const ours = [DEPLOY, DEPLOY, DEPLOY, RUN, "crypto", "strict"];
  const theirs = [DEPLOY, DEPLOY, RUN, "reviewed", "fuzzed"];
  const criteria = (names: string[]) => (chance(0.8) ? pick(names) : [pick(names), pick(names)]);
  const text = () => maybe(0.3, () => pick(TEXTS));
  const version = (name: string) => (name === "fork" && chance(0.4) ? `1.2.0@git:${COMMIT}` : pick(VERSIONS));
  const subject = (name: string) => {
    if (chance(0.004)) return { violation: pick(["*", "=1.0.0", "<1", ">=3", "1.2"]) };
    return chance(0.35) ? { version: version(name) } : { delta: `${pick(VERSIONS)} -> ${version(name)}` };
  };
  const coverage = (names: string[]) => ({
    criteria: criteria(names),
    ...pick([{ "user-id": ALICE.id }, { "user-id": BOB.id }, { "trusted-publisher": `github:${WORKFLOW}` }]),
    start: pick(DAYS.slice(0, 2)),
    end: pick([...DAYS.slice(2), "2030-07-01", "2031-01-01"]),
    notes: text(),
  });
  const everyName = [...NAMES, "unused", ...(hasFork ? ["fork"] : []), ...(hasLocal ? ["local"] : [])];
  const auditsFile = (names: string[]) => ({
    audits: byCrate(
      4,
      (name) => {
        const about = subject(name);
        return {
          who: pick([undefined, "A", ["A", "B"], TEXTS]),
          criteria: criteria(names),
          ...about,
          importable: "violation" in about ? undefined : maybe(0.15, () => false),
          notes: text(),
        };
      },
      everyName,
    ),
    "wildcard-audits": byCrate(1, () => ({ who: text(), ...coverage(names), renew: maybe(0.2, () => chance(0.5)) })),
    trusted: chance(0.5) ? byCrate(1, () => coverage(names)) : undefined,
  });
  const foreign = () => ({
    criteria: {
      reviewed: { description: "Read.", implies: maybe(0.5, () => pick([RUN, "fuzzed"])) },
      fuzzed: { description: "Fuzzed." },
    },
    ...auditsFile(theirs),
  });
  const policy = (names: string[]) => ({
    criteria: maybe(0.3, () => pick([criteria(ours), criteria(ours), []])),
    "dev-criteria": maybe(0.3, () => criteria(ours)),
    "dependency-criteria": maybe(0.3, () =>
      Object.fromEntries(names.filter(() => chance(0.7)).map((name) => [name, pick([criteria(ours), ours, []])])),
    ),
    notes: text(),
  });
  const importOf = (urls: string[]) => ({
    url: chance(0.2) ? urls : urls[0],
    exclude: maybe(0.2, () => [pick(NAMES)]),
    "criteria-map": maybe(0.5, () => ({
      reviewed: criteria(ours),
      [pick(["fuzzed", DEPLOY])]: pick([criteria(ours), []]),
    })),
  });
  const store = (urls: string[]): StoreSpec => ({
    config: {
      "default-criteria": maybe(0.2, () => RUN),
      imports: { first: importOf(urls), second: maybe(0.5, () => importOf(urls.toReversed())) },
      policy: {
        app: maybe(0.5, () => policy([...NAMES, "inner"])),
        inner: maybe(0.5, () => policy(NAMES)),
        ...(hasFork && chance(0.95) && { fork: { "audit-as-crates-io": chance(0.8) } }),
        ...(hasLocal && chance(0.95) && { local: { "audit-as-crates-io": chance(0.8) } }),
        ...(chance(0.1) && { [pick(["bee:1.10.0", "bee:1.10.0", "cicada"])]: policy(NAMES) }),
      },
      exemptions: byCrate(
        2,
        (name) => ({
          version: version(name),
          criteria: criteria(ours),
          suggest: maybe(0.2, () => false),
          notes: text(),
        }),
        everyName,
      ),
    },
    audits: {
      criteria: {
        crypto: { description: pick(TEXTS) },
        strict: { description: "All.", implies: pick([DEPLOY, [DEPLOY, "crypto"]]) },
      },
      ...auditsFile(ours),
    },
  });

  const vouch = () => ["--criteria", pick(ours), "--notes", pick(TEXTS)];
  const signed = () => [...vouch(), "--who", "C", "--force"];
  const command = () =>
    pick([
      () => ["check"],
      () => ["suggest"],
      () => ["regenerate", pick(["exemptions", "exemptions", "imports", "unpublished", "audit-as-crates-io"])],
      () => ["prune", ...["--no-imports", "--no-exemptions", "--no-audits"].filter(() => chance(0.3))],
      () => ["certify", pick(NAMES), pick(VERSIONS), ...times(1, () => pick(VERSIONS)), ...signed(), "--accept-all"],
      () => ["certify", "fork", `1.2.0@git:${COMMIT}`, pick(VERSIONS), ...signed(), "--accept-all"],
      () => ["certify", pick(NAMES), "--wildcard", pick(["alice", `github:${WORKFLOW}`]), ...signed(), "--accept-all"],
      () => [
        "trust",
        ...pick([
          [pick(NAMES), "alice"],
          ["--all", "alice", "--allow-multiple-publishers"],
        ]),
        ...(chance(0.5) ? vouch() : []),
      ],
      () => ["add-exemption", pick(NAMES), pick(VERSIONS), "--force", ...(chance(0.5) ? vouch() : ["--no-suggest"])],
      () => ["record-violation", pick(NAMES), pick([">= 3.1", "0.1.*", "~3", "=0.9.0"]), ...signed()],
      () => ["renew", ...pick([[pick(NAMES)], ["--expiring"], ["--expiring", "--include-inactive"]])],
    ])();
  return { crates, workspace, foreign: [foreign(), foreign()], store, command };
}
