import { basename } from "node:path";
import { version } from "../../../package.json";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { findAdvisories } from "../../checks/advisories/findings.ts";
import type { CheckOptions } from "../../checks/check.ts";
import type { SbomConfig } from "../../policy/config/sbom.ts";
import { CiRepository } from "../../report/ci/repository.ts";
import type { Bill, Component } from "../../report/sbom/bill.ts";
import { counted, someOf } from "../../report/wording.ts";
import { type JobContext, policyOf, projectOf } from "../check/context.ts";
import { listComponents } from "./components.ts";
import { omissionsOf } from "./omissions.ts";

const LAST_SECOND = Date.UTC(9999, 11, 31) / 1000;
const MAX_NAMED = 10;

/** The keys that `[sbom]` has too take the place of the policy's. */
export interface BillOptions
  extends CheckOptions,
    Partial<Pick<SbomConfig, "author" | "supplier" | "copyright" | "lifecycle">> {
  readonly name?: string;
  /** Adds the advisories that affect the crates. */
  readonly vex?: boolean;
  readonly ignoredAs: Bill["ignoredAs"];
}

export async function billOfMaterials(context: JobContext, options: BillOptions): Promise<Bill> {
  const createdAt = creationTime(context.environment);
  const policy = await policyOf(context);
  const { sbom } = policy;
  const {
    author = sbom.author,
    supplier = sbom.supplier,
    copyright = sbom.copyright,
    lifecycle = sbom.lifecycle,
  } = options;
  const project = await projectOf(context, policy);
  const { graph, workspace } = project;
  const [only, other] = graph.roots;
  const bill: Bill = {
    name: options.name ?? (only && !other ? only.name : basename(workspace.directory)),
    components: await listComponents(project, policy.licenses, { ...sbom, supplier, copyright }),
    omissions: await omissionsOf(context, policy, project),
    advisories: options.vex ? await findAdvisories(project, policy.advisories, options) : undefined,
    lockfilePath: new CiRepository({ project }).pathOf(workspace.lockfilePath) ?? basename(workspace.lockfilePath),
    author,
    supplier,
    lifecycle,
    createdAt,
    ignoredAs: options.ignoredAs,
    toolVersion: version,
  };
  for (const gap of gapsIn(bill)) context.environment.log("warn", gap);
  return bill;
}

function gapsIn({ components, omissions: { excluded, incomplete } }: Bill): string[] {
  const namesOf = (lacks: (component: Component) => boolean): string[] => [
    ...new Set([...components.values()].filter(lacks).map(({ crate }) => crate.name)),
  ];
  const unlicensed = namesOf(({ license }) => !license.expression);
  const unsupplied = namesOf(({ supplier }) => !supplier);
  const left = `${counted(excluded.length, "crate")} left out by --exclude or graph.exclude: ${someOf(excluded, MAX_NAMED)}`;
  return [
    unlicensed.length > 0 && `no license was found for ${unlicensed.join(", ")}`,
    unsupplied.length > 0 &&
      `no supplier is known for ${someOf(unsupplied, MAX_NAMED)}; give --supplier for the members, and sbom.suppliers for others`,
    excluded.length > 0 && (incomplete.length > 0 ? `the bill is incomplete, with ${left}` : left),
  ].filter((gap) => gap !== false);
}

function creationTime({ variables, now }: Environment): string {
  const epoch = variables.SOURCE_DATE_EPOCH;
  if (epoch && !(/^\d+$/.test(epoch) && Number(epoch) <= LAST_SECOND)) {
    throw new Failure(`SOURCE_DATE_EPOCH is '${epoch}', which is not a time`, {
      remedy: "set it to the seconds since 1970, as `git log -1 --format=%ct` prints them",
    });
  }
  return `${(epoch ? new Date(Number(epoch) * 1000) : now).toISOString().slice(0, 19)}Z`;
}
