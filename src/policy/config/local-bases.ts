import { dirname, resolve } from "node:path";
import { realPathOf } from "../../base/files/paths.ts";
import { readTextFile } from "../../base/files/read.ts";
import type { TextFile } from "../../base/place.ts";
import { bases } from "./inherit.ts";
import { readConfig } from "./read.ts";
import { settingsIn } from "./setting.ts";

/**
 * Gives the real paths of the files on this machine that a policy extends, at any remove. It needs no network, since a
 * policy from a URL cannot extend such a file. Throws if one cannot be read.
 */
export function localBasesOf(policy: TextFile): string[] {
  const files = new Map([[realPathOf(policy.path), policy]]);
  for (const file of files.values()) {
    const listed = settingsIn(file).entries.get("extends");
    for (const base of listed ? readConfig(bases, listed).value : []) {
      if (base.kind !== "path") continue;
      const path = resolve(dirname(file.path), base.path);
      if (!files.has(realPathOf(path))) files.set(realPathOf(path), readTextFile(path));
    }
  }
  return [...files.keys()].slice(1);
}
