import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type AdvisorySpec, advisoryProject } from "../../support/advisories.ts";
import { type CrateSpec, type ProjectSpec, projectFiles, type TestProject } from "../../support/project.ts";

export const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000).toISOString().replace(/\.\d+/, "");

export const read = ({ directory }: TestProject, name = "Cargo.lock") => readFileSync(join(directory, name), "utf8");

/** Lists the lockfile's registry packages as `name@version`. */
export const lockedIn = (project: TestProject) =>
  [...read(project).matchAll(/name = "(.*)"\r?\nversion = "(.*)"\r?\nsource/g)].map(([, name, at]) => `${name}@${at}`);

/** Makes a release from `name@version`. It is 100 days old unless `rest` says otherwise. */
export function release(id: string, dependencies: CrateSpec["dependencies"] = {}, rest: Partial<CrateSpec> = {}) {
  const [name, version] = id.split("@");
  return { name, version, dependencies, pubtime: daysAgo(100), ...rest };
}

export const MIT_ONLY = 'licenses.allow = ["MIT"]\n';

export interface Outdated extends Omit<ProjectSpec, "crates"> {
  locked: CrateSpec[];
  /** The registry has these too. */
  others: CrateSpec[];
  advisories?: AdvisorySpec[];
}

/** A project whose registry has moved on since it was locked. */
export function outdated({ locked, others, advisories = [], policy = MIT_ONLY, files, ...spec }: Outdated) {
  const lockfile = projectFiles({ ...spec, crates: locked })["Cargo.lock"];
  const crates = [...locked, ...others];
  return advisoryProject(advisories, { ...spec, crates, policy, files: { "Cargo.lock": lockfile, ...files } });
}
