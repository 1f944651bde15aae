import { createHash } from "node:crypto";
import { textOf } from "./license-texts.ts";
import { type CrateSpec, makeProject, type ProjectSpec, type TestProject } from "./project.ts";
import { deny } from "./run.ts";

export const mitOf = (holder: string) => `${textOf("MIT").replace("<year> <copyright holders>", `2020 ${holder}`)}\n`;
export const zlibOf = (holder: string) => `Copyright (c) 2021 ${holder}\n\n${textOf("Zlib").replace(/^.*\n\n/, "")}\n`;
export const APACHE = `${textOf("Apache-2.0")}\n`;
export const checksum = (text: string) => createHash("sha256").update(text).digest("hex");

export const ACCEPT = 'accepted = ["MIT", "Apache-2.0", "Zlib"]\nprivate.ignore = true\n';

/** An unpublished root that depends on each of the crates. */
export function aboutSpec(
  crates: CrateSpec[],
  config: string | undefined = ACCEPT,
  more: ProjectSpec = {},
): ProjectSpec {
  const dependencies = Object.fromEntries(crates.map(({ name }) => [name, "1"]));
  return {
    crates,
    ...more,
    root: { dependencies, package: { publish: false }, ...more.root },
    files: { ...(more.policy === undefined && { "about.toml": config }), ...more.files },
  };
}

export const aboutProject = (...args: Parameters<typeof aboutSpec>) => makeProject(aboutSpec(...args));

export const generate = (project: TestProject, args: string[] = []) => deny(project, ["about", "generate", ...args]);

/** Runs `generate --format json`. `texts` maps "CRATE LICENSE" to its texts, `names` lists the crates. */
export async function attribution(project: TestProject, args: string[] = ["--frozen"]) {
  const ran = await generate(project, ["--format", "json", ...args]);
  const data = ran.stdout === "" ? undefined : JSON.parse(ran.stdout);
  const texts: Record<string, string[]> = {};
  for (const { id, text, used_by } of data?.licenses ?? []) {
    for (const { crate } of used_by) texts[`${crate.name} ${id}`] = [...(texts[`${crate.name} ${id}`] ?? []), text];
  }
  return { ...ran, data, texts, names: data?.crates.map((entry) => entry.package.name) };
}
