import { type AdvisorySpec, databaseFiles, defaultDatabaseOf } from "./advisories.ts";
import { git } from "./git-server.ts";
import { type ProjectSpec, projectAt, projectFiles, type TestProject } from "./project.ts";
import { commitAll } from "./review.ts";
import { type Files, scratch, writeFiles } from "./scratch.ts";

export function commitFirst(project: TestProject) {
  git(project.directory, "init", "--quiet", "--initial-branch=main");
  commitAll(project);
}

export function filesBelow(folder: string, spec: ProjectSpec): Files {
  return Object.fromEntries(Object.entries(projectFiles(spec)).map(([path, text]) => [`${folder}/${path}`, text]));
}

/** A package of this name that depends on these crates, each at 1.0.0. */
export const using = (name: string, crates: string[], more: ProjectSpec = {}): ProjectSpec => ({
  root: { name, dependencies: Object.fromEntries(crates.map((each) => [each, "1"])) },
  crates: crates.map((each) => ({ name: each })),
  ...more,
});

/** Writes each workspace into the folder of its key, with the advisories as the default database. */
export function severalWorkspaces(
  specs: Record<string, ProjectSpec>,
  files: Files = {},
  advisories: AdvisorySpec[] = [],
) {
  const parts = Object.entries(specs).map(([folder, spec]) => filesBelow(folder, spec));
  const project = projectAt(scratch(Object.assign({}, ...parts, files)));
  writeFiles(defaultDatabaseOf(project), { ...databaseFiles(advisories), ".git/FETCH_HEAD": "" });
  return project;
}
