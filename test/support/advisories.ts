import { join } from "node:path";
import { stringify } from "smol-toml";
import { makeProject, type ProjectSpec, type TestProject } from "./project.ts";
import { type Files, writeFiles } from "./scratch.ts";

export interface AdvisorySpec {
  package: string;
  /** RUSTSEC-2020-0001, RUSTSEC-2020-0002 and so on by default. */
  id?: string;
  title?: string;
  description?: string;
  patched?: string[];
  unaffected?: string[];
  affected?: Record<string, unknown>;
  /** More keys for `[advisory]`, such as `informational`, `cvss` or `withdrawn`. */
  [key: string]: unknown;
}

export const CVSS = {
  low: "CVSS:3.1/AV:N/AC:H/PR:N/UI:N/S:U/C:L/I:N/A:N",
  high: "CVSS:3.1/AV:N/AC:L/PR:N/UI:N/S:U/C:N/I:N/A:H",
};

export function advisoryText(spec: AdvisorySpec) {
  const {
    title = "Invented problem",
    description = "It exists only for a test.",
    patched = [],
    unaffected,
    affected,
    ...fields
  } = spec;
  const advisory = { id: "RUSTSEC-2020-0001", date: "2020-03-02", ...fields };
  return `\`\`\`toml\n${stringify({ advisory, affected, versions: { patched, unaffected } })}\n\`\`\`\n\n# ${title}\n\n${description}\n`;
}

/** The files of a database. It always has an advisory, about a crate that no test uses. */
export function databaseFiles(advisories: AdvisorySpec[]): Files {
  return Object.fromEntries(
    [...advisories, { package: "unrelated", id: "RUSTSEC-2019-9999" }].map((spec, index) => {
      const id = spec.id ?? `RUSTSEC-2020-${String(index + 1).padStart(4, "0")}`;
      return [`crates/${spec.package}/${id}.md`, advisoryText({ ...spec, id })];
    }),
  );
}

export const defaultDatabaseOf = ({ env }: TestProject) =>
  join(env.CARGO_HOME, "advisory-dbs", "advisory-db-3157b0e258782691");

/** A project whose Cargo home has these advisories as the default database, fetched just now. */
export function advisoryProject(advisories: AdvisorySpec[], spec: ProjectSpec = {}) {
  const project = makeProject(spec);
  writeFiles(defaultDatabaseOf(project), { ...databaseFiles(advisories), ".git/FETCH_HEAD": "" });
  return project;
}

/** `app` depends on `leaky` 1.0.0. */
export function leakyProject(advisories: AdvisorySpec[], policy = "", spec: ProjectSpec = {}) {
  const base = { root: { dependencies: { leaky: "1" } }, crates: [{ name: "leaky" }] };
  return advisoryProject(advisories, { ...base, policy: `[advisories]\n${policy}`, ...spec });
}
