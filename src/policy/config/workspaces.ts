import { glob, loadGlobCompiler } from "./glob.ts";
import { list, type ValueOf } from "./shape.ts";
import { defaulted, table } from "./table.ts";

export const workspacesSection = table({
  include: defaulted(
    list(glob),
    [],
    "Only workspaces in or below these folders, from the top of the repository; `.` is the top one alone. Empty means all.",
  ),
  exclude: defaulted(list(glob), [], "Workspaces in or below these folders are left out, even if they are included."),
});

export type WorkspacesConfig = ValueOf<typeof workspacesSection>;

export async function workspaceFilter(config: WorkspacesConfig | undefined): Promise<(name: string) => boolean> {
  const { include = [], exclude = [] } = config ?? {};
  const [isIncluded, isExcluded] = [await folderMatcher(include), await folderMatcher(exclude)];
  return (name) => (include.length === 0 || isIncluded(name)) && !isExcluded(name);
}

/** A glob that matches a folder matches all below it. */
export async function folderMatcher(globs: readonly string[]): Promise<(name: string) => boolean> {
  if (globs.length === 0) return () => false;
  const compile = await loadGlobCompiler();
  const tests = globs.map((glob) => compile(glob.replace(/^\.?\/(?=.)/, "").replace(/(?<=.)\/(?:\*\*)?$/, "")));
  return (name) =>
    name.split("/").some((_, index, parts) => tests.some((test) => test(parts.slice(0, index + 1).join("/"))));
}
