import { Failure, onFailure } from "../../../base/failure.ts";
import type { UncheckedWorkspace } from "../../../report/report.ts";
import { workspaceTitle } from "../../../report/wording.ts";
import type { SelectedWorkspace } from "./selection.ts";

interface Results<T> {
  readonly done: readonly { readonly name: string; readonly result: T }[];
  readonly failed: readonly UncheckedWorkspace[];
}

/** Does a job in each workspace, in turn, so that each finds what those before it have fetched. A failure stops no other. */
export async function inEach<T>(
  workspaces: readonly SelectedWorkspace[],
  job: (workspace: SelectedWorkspace) => Promise<T>,
): Promise<Results<T>> {
  const done: Results<T>["done"][number][] = [];
  const failed: UncheckedWorkspace[] = [];
  for (const workspace of workspaces) {
    const { name } = workspace;
    const result = await job(workspace).catch(onFailure((failure) => failure));
    if (result instanceof Failure) failed.push({ name, failure: result });
    else done.push({ name, result });
  }
  return { done, failed };
}

/** Makes a failure say which workspace it befell. */
export function failureIn({ name, failure }: UncheckedWorkspace): Failure {
  const { message, place, notes, remedy } = failure;
  return new Failure(`in ${workspaceTitle(name)}, ${message}`, { place, notes, remedy, cause: failure });
}
