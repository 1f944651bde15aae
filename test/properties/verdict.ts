import { check } from "../../src/api/index.ts";
import type { Diagnostic } from "../../src/api/types.ts";
import type { TestProject } from "../support/project.ts";

/** What the library says of a project, with the policy of that name. */
export const verdictOf = ({ directory, env }: TestProject, config = "deny.toml") =>
  check({ cwd: directory, env, config, offline: true, locked: true });

/** These are about the policy's tidiness, not about the project: an entry that has no effect. */
export const isAboutAnEntry = ({ check, crates, code }: Diagnostic) =>
  crates.length === 0 && check !== "vet" && code !== "unused-workspace-dependency";
