import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse, stringify } from "smol-toml";
import { storeReader } from "../../src/evidence/audits/store/dialect.ts";
import { readAudits, readImported } from "../../src/evidence/audits/store/read-audits.ts";
import { readConfig } from "../../src/evidence/audits/store/read-config.ts";
import { writeStore } from "../../src/evidence/audits/store/write-store.ts";
import { makeProject, type ProjectSpec, type TestProject } from "./project.ts";
import { deny, type RunOptions } from "./run.ts";

type Table = Record<string, unknown>;

/** The content of config.toml, audits.toml and imports.lock. */
export interface StoreSpec {
  config?: Table;
  audits?: Table;
  lock?: Table;
}

export const DEPLOY = "safe-to-deploy";
export const RUN = "safe-to-run";
export const COMMIT = "0123456789abcdef0123456789abcdef01234567";
export const GIT_URL = "https://git.example.invalid/forks";
export const GIT_SOURCE = `git+${GIT_URL}#${COMMIT}`;
export const NOW = ["--current-time", "2030-06-15T12:00:00Z"];

/** Valid TOML, but not in the standard layout. */
export function looseStore({ config, audits, lock }: StoreSpec) {
  return {
    "supply-chain/config.toml": stringify({ "cargo-vet": { version: "0.10" }, ...config }),
    "supply-chain/audits.toml": stringify({ audits: {}, ...audits }),
    "supply-chain/imports.lock": stringify(lock ?? {}),
  };
}

export function standardStore(spec: StoreSpec) {
  const [config, audits, lock] = Object.entries(looseStore(spec)).map(([path, text]) => storeReader({ path, text }));
  const texts = writeStore({ config: readConfig(config), audits: readAudits(audits), imported: readImported(lock) });
  return {
    "supply-chain/config.toml": texts.config,
    "supply-chain/audits.toml": texts.audits,
    "supply-chain/imports.lock": texts.imported,
  };
}

/** By default, `app` depends on `leaf` 1.2.0. */
export function vettedProject(store: StoreSpec, spec: ProjectSpec = {}) {
  return makeProject({
    root: { dependencies: { leaf: "1" } },
    crates: [{ name: "leaf", version: "1.2.0" }],
    ...spec,
    files: { ...standardStore(store), ...spec.files },
  });
}

export function storeTexts({ directory }: TestProject, folder = "supply-chain") {
  const read = (name: string) => readFileSync(join(directory, folder, name), "utf8");
  return { config: read("config.toml"), audits: read("audits.toml"), lock: read("imports.lock") };
}

export function storeOf(project: TestProject) {
  const { config, audits, lock } = storeTexts(project);
  return JSON.parse(JSON.stringify({ config: parse(config), audits: parse(audits), lock: parse(lock) }));
}

/** Without any network. */
export function vetOffline(project: TestProject, args: string[] = [], options?: RunOptions) {
  return deny(project, ["vet", "--offline", ...NOW, ...args], options);
}

/** The outcome of `deny vet --frozen`, as a line for each crate. */
export async function verdictOf(project: TestProject, args: string[] = [], options?: RunOptions) {
  const ran = await deny(project, ["vet", "--frozen", "--output-format", "json", ...NOW, ...args], options);
  const report = JSON.parse(ran.stdout);
  const lines = (key: string, word: string) =>
    (report[key] ?? []).map(({ name, version, missing_criteria = [] }) =>
      [name, version, word, ...missing_criteria].join(" "),
    );
  const crates: string[] = [
    ...lines("vetted_fully", "audited"),
    ...lines("vetted_partially", "partly"),
    ...lines("vetted_with_exemptions", "exempted"),
    ...lines("failures", "misses"),
  ];
  return { ...ran, report, crates };
}
