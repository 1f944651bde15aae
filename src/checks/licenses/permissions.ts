import { compareText } from "../../base/ordering.ts";
import type { Term } from "../../evidence/licenses/spdx/expression.ts";
import { covers } from "../../evidence/licenses/spdx/satisfaction.ts";
import { specMatcher } from "../../policy/config/package-spec.ts";
import { type CrateUse, isScoped, resolveScopes } from "../../policy/config/scope.ts";
import type { DependencyKind } from "../../project/cargo/package.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { Project } from "../../project/graph/project.ts";
import type { AllowedLicense, LicenseException, LicensesConfig } from "./config.ts";

/** A permission is an entry of the policy that lets a license in. */
export type Permission = AllowedLicense | LicenseException;

/** These are the permissions that apply to one crate. */
export interface Permissions {
  /** Only the first entry of `exceptions` that applies to the crate counts. */
  readonly exception: LicenseException | undefined;
  readonly allowances: readonly AllowedLicense[];
  /** These entries would apply but for a use of the crate outside their members or kinds. */
  readonly outOfScope: readonly { readonly entry: Permission; readonly use: CrateUse }[];
}

export async function permissionsUnder(
  project: Project,
  config: LicensesConfig,
): Promise<(crate: Crate) => Permissions> {
  const exceptionsOf = specMatcher(config.exceptions);
  // Of the versions that a `+` admits, the earliest is credited.
  const allowances = config.allow.toSorted((a, b) => compareText(a.license.id, b.license.id));
  const scoped = [...config.exceptions, ...allowances].filter(isScoped);
  if (scoped.length === 0) return (crate) => ({ exception: exceptionsOf(crate)[0], allowances, outOfScope: [] });

  const scopes = await resolveScopes(project, scoped);
  const unchecked: DependencyKind[] = [];
  if (!config.includeDev) unchecked.push("dev");
  if (!config.includeBuild) unchecked.push("build");
  return (crate) => {
    const exceptions = exceptionsOf(crate);
    const outOfScope = [...exceptions, ...allowances].filter(isScoped).flatMap((entry) => {
      const use = scopes.useOutside(entry, crate, unchecked);
      return use ? [{ entry, use }] : [];
    });
    const applies = (permission: Permission): boolean => !outOfScope.some(({ entry }) => entry === permission);
    return { exception: exceptions.find(applies), allowances: allowances.filter(applies), outOfScope };
  };
}

export function admits(permission: Permission, term: Term): boolean {
  return "license" in permission
    ? covers(permission.license, term)
    : permission.allow.some((license) => covers(license, term));
}

/** Returns the entry that lets a term in, if any. An exception is asked first. */
export function permissionFor({ exception, allowances }: Permissions, term: Term): Permission | undefined {
  return exception && admits(exception, term) ? exception : allowances.find(({ license }) => covers(license, term));
}
