import { type AdvisorySpec, advisoryProject } from "./advisories.ts";
import { git } from "./git-server.ts";
import { type CrateSpec, type PackageSpec, type ProjectSpec, projectFiles, type TestProject } from "./project.ts";
import { check } from "./run.ts";
import { writeFiles } from "./scratch.ts";

export const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000 - 60_000).toISOString();

export const release = (name: string, version: string, age: number, more: Partial<CrateSpec> = {}): CrateSpec => ({
  name,
  version,
  pubtime: daysAgo(age),
  ...more,
});

/** These stand-ins only name what they would reach for, and are never built. */
export const SCRIPTS = {
  plain: 'fn main() { println!("cargo:rerun-if-changed=build.rs"); }\n',
  network: 'fn main() {\n    let _ = std::net::TcpStream::connect("host.invalid:1");\n}\n',
  downloader: 'fn main() {\n    let _ = std::process::Command::new("curl");\n}\n',
  credentials: 'fn main() {\n    let _ = std::env::var("GITHUB_TOKEN");\n}\n',
  process: 'fn main() {\n    let _ = std::process::Command::new("frobnicate");\n}\n',
};

export const withScript = (text: string): Partial<CrateSpec> => ({ files: { "build.rs": text } });

/** The header of an ELF file, and nothing that could run. */
export const elf = (filler = 0) => Buffer.concat([Buffer.from("7f454c46020101", "hex"), Buffer.alloc(121, filler)]);

export interface ChangeSpec {
  /** The registry has them all on both sides. */
  crates: CrateSpec[];
  before?: PackageSpec["dependencies"];
  after: PackageSpec["dependencies"];
  /** These go into one side's project. */
  earlier?: ProjectSpec;
  later?: ProjectSpec;
  policy?: string;
  advisories?: AdvisorySpec[];
}

export function commitAll({ directory }: TestProject) {
  git(directory, "add", "--all");
  git(directory, "commit", "--allow-empty", "--message=Change");
}

/** This saves `git init` and two thirds of the files: there are no sample hooks or logs, and blobs go into one pack. */
const EMPTY_REPOSITORY = {
  ".git/HEAD": "ref: refs/heads/main\n",
  ".git/config": "[core]\nlogAllRefUpdates = false\nbigFileThreshold = 1\nfsync = none\n",
  ".git/objects/pack/.keep": "",
  ".git/refs/heads/.keep": "",
};

/** A repository whose `HEAD` has the earlier side, and whose work tree has the later. */
export function changedProject({ crates, before, after, earlier, later, policy, advisories = [] }: ChangeSpec) {
  const project = advisoryProject(advisories, { crates, policy, root: { dependencies: before }, ...earlier });
  writeFiles(project.directory, EMPTY_REPOSITORY);
  commitAll(project);
  writeFiles(project.directory, projectFiles({ crates, policy, root: { dependencies: after }, ...later }));
  return project;
}

/** `leaf` goes from 1.0.0, which is 100 days old, to a release of yesterday. */
export function upgrade(
  next: Partial<CrateSpec>,
  first: Partial<CrateSpec> = {},
  others: CrateSpec[] = [],
): ChangeSpec {
  const crates = [release("leaf", "1.0.0", 100, first), release("leaf", "1.0.1", 1, next), ...others];
  return { crates, before: { leaf: `=${crates[0].version}` }, after: { leaf: `=${crates[1].version}` } };
}

export function arrival(name: string, age: number, more: Partial<CrateSpec> = {}): ChangeSpec {
  return { crates: [release(name, "1.0.0", age, more)], after: { [name]: "1" } };
}

export const review = (project: TestProject, args: string[] = []) =>
  check(project, ["review", "--since=HEAD", ...args]);
