import type { Diagnostic, Label } from "../policy/diagnostics/diagnostic.ts";
import type { Crate, CrateGraph } from "../project/graph/crate.ts";
import { locationOf, textAt } from "../report/location.ts";
import type * as Api from "./types.ts";

function idOf({ name, version, source }: Crate): Api.CrateId {
  return { id: `${name} ${version} ${source.id}`, name, version, source: source.id };
}

export function plainGraph({ crates, roots }: CrateGraph): Api.Graph {
  return {
    crates: crates.map((crate) => ({
      ...idOf(crate),
      isMember: crate.isMember,
      features: [...crate.enabledFeatures].sort(),
      dependencies: crate.dependencies.map(({ to, kind, declaration: { target } }) => ({
        id: idOf(to).id,
        kind,
        ...(target && { target }),
      })),
    })),
    roots: roots.map((root) => idOf(root).id),
  };
}

function plainLabel({ place, message }: Label): Api.Label {
  const location = locationOf(place);
  return { file: location.file.path, ...location.start, text: textAt(location), message };
}

export function plainDiagnostic(diagnostic: Diagnostic): Api.Diagnostic {
  const { check, code, severity, message, subjects = [], labels = [], notes = [], remedy, advisory } = diagnostic;
  return {
    ...(check && { check }),
    ...(code && { code }),
    severity,
    message,
    crates: [...new Set(subjects.map(({ crate }) => crate))].map(idOf),
    labels: labels.map(plainLabel),
    notes,
    ...(remedy && { remedy }),
    ...(diagnostic.isOld && { isOld: true }),
    ...(diagnostic.workspaces && { workspaces: diagnostic.workspaces }),
    ...(advisory && { advisory: advisory.id }),
    ...(Array.isArray(advisory?.aliases) && advisory.aliases.length > 0 && { advisoryAliases: advisory.aliases }),
  };
}
