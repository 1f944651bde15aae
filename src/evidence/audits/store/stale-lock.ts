import { placeBelow } from "../../../base/place.ts";
import type { IdentifiedProblem } from "../problem.ts";
import type { StoreOnDisk } from "./open.ts";

const remedy = "run `deny vet` with network access and without --locked, then commit imports.lock";

/** Why imports.lock cannot stand in for the imports that config.toml asks for. */
export function staleLockProblems({ store: { config, imported }, files }: StoreOnDisk): IdentifiedProblem[] {
  const dropped = [...imported.audits.keys()]
    .filter((name) => !config.imports.has(name))
    .map((name) => ({
      message: `imports.lock still has the audits of '${name}', which is no longer imported`,
      details: [name],
      place: { file: files.imported, keyPath: ["audits", name] },
      remedy,
    }));
  const unmet = [...config.imports].flatMap(([name, { exclude, place }]): IdentifiedProblem[] => {
    const locked = imported.audits.get(name);
    if (!locked)
      return [{ message: `the import '${name}' is not in imports.lock yet`, details: [name], place, remedy }];
    return exclude
      .filter((excluded) => locked.audits.has(excluded))
      .map((excluded) => ({
        message: `imports.lock still has audits of ${excluded} from '${name}', which are now excluded`,
        details: [name, excluded],
        place: place && placeBelow(place, "exclude"),
        remedy,
      }));
  });
  return [...dropped, ...unmet];
}
