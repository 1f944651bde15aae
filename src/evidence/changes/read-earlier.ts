import { Failure } from "../../base/failure.ts";
import type { Package } from "../../project/cargo/package.ts";
import type { ProjectBase } from "../../project/graph/project.ts";
import type { CrateStore } from "../../project/registry/crate-store.ts";
import { originOf } from "../../project/registry/replacement.ts";
import type { BaseProject } from "./base.ts";

const AT_ONCE = 16;

/**
 * Reads versions that the project may not use any more, each of which may be gone. A vendored one comes from the base,
 * since today's folder is the change's to write.
 */
export async function readEarlier<T>(
  { store, cargoConfig }: ProjectBase,
  base: BaseProject,
  packages: readonly Package[],
  read: (store: CrateStore, wanted: Package) => Promise<T>,
): Promise<Map<Package, T | Failure>> {
  const results = new Map<Package, T | Failure>();
  const readAll = async (from: CrateStore, wanted: readonly Package[]): Promise<void> => {
    const queue = wanted.values();
    const work = async (): Promise<void> => {
      for (const each of queue) {
        const result = await read(from, each).catch(asFailure);
        if (!(result instanceof Failure && results.has(each))) results.set(each, result);
      }
    };
    await Promise.all(Array.from({ length: AT_ONCE }, work));
  };
  const direct = base.withOwnStore ? packages.filter((each) => !isVendored(each, cargoConfig)) : packages;
  await readAll(store, direct);
  const rest = packages.filter((each) => !results.has(each) || results.get(each) instanceof Failure);
  if (rest.length === 0) return results;
  const failure = await base.withOwnStore?.((own) => readAll(own, rest)).catch(asFailure);
  if (failure) for (const each of rest) results.set(each, results.get(each) ?? failure);
  return results;
}

export function isVendored({ source }: Package, cargoConfig: ProjectBase["cargoConfig"]): boolean {
  return source.kind !== "path" && originOf(source, cargoConfig).kind === "directory";
}

function asFailure(error: unknown): Failure {
  if (error instanceof Failure) return error;
  throw error;
}
