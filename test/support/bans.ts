import { makeProject, type ProjectSpec } from "./project.ts";
import { check, type JsonDiagnostic } from "./run.ts";

/** Runs one check on a new project with every severity shown. `section` is the text below the check's header. */
const runner =
  (name: string) =>
  (spec: ProjectSpec, section: string, args: string[] = []) =>
    check(makeProject({ ...spec, policy: `[${name}]\n${section}` }), [name, "-L", "debug", ...args]);

export const bans = runner("bans");
export const sources = runner("sources");

/** The texts that the labels of the diagnostics with this code point at. */
export const spansOf = ({ diagnostics }: { diagnostics: JsonDiagnostic[] }, code: string) =>
  diagnostics.filter((each) => each.code === code).map(({ labels = [] }) => labels.map(({ span }) => span));

export const COMMIT = "0123456789abcdef0123456789abcdef01234567";
