import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { defaultDatabaseOf } from "./support/advisories.ts";
import { projectAt } from "./support/project.ts";
import { cratesOf, deny, type JsonDiagnostic, withDiagnostics } from "./support/run.ts";
import { scratch, writeFiles } from "./support/scratch.ts";

const CASES = fileURLToPath(new URL("../fixtures/cases", import.meta.url));

function matches(diagnostic: JsonDiagnostic, pattern: string) {
  const [level, code, ...crates] = pattern.split(" ");
  const isNamed = (crate: string) =>
    cratesOf(diagnostic).some((found) => found === crate || found.startsWith(`${crate}@`));
  return ["*", diagnostic.severity].includes(level) && code === diagnostic.code && crates.every(isNamed);
}

function copyOf(name: string) {
  const project = projectAt(scratch());
  cpSync(join(CASES, name), project.directory, { recursive: true });
  if (existsSync(join(CASES, name, "advisory-db"))) {
    cpSync(join(CASES, name, "advisory-db"), defaultDatabaseOf(project), { recursive: true });
    writeFiles(defaultDatabaseOf(project), { ".git/FETCH_HEAD": "" });
  }
  return project;
}

test.each(readdirSync(CASES).filter((name) => name !== "README.md"))("%s", async (name) => {
  const {
    about,
    args,
    cwd,
    exit,
    present = [],
    absent = [],
    mentions = [],
  } = parse(readFileSync(join(CASES, name, "case.toml"), "utf8"));
  const { status, diagnostics, stdout, stderr } = withDiagnostics(
    await deny(copyOf(name), ["--format=json", "--frozen", ...args], { cwd }),
  );
  const isRaised = (pattern: string) => diagnostics.some((diagnostic) => matches(diagnostic, pattern));
  const found = {
    exit: status,
    present: present.filter(isRaised),
    absent: absent.filter((pattern) => !isRaised(pattern)),
    mentions: mentions.filter((text) => (stdout + stderr).includes(text)),
  };
  expect(found, about).toEqual({ exit, present, absent, mentions });
});
