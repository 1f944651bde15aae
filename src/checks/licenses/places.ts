import type { Manifest } from "../../cargo/package.ts";
import type { Label } from "../../diagnostics/diagnostic.ts";
import type { Crate } from "../../graph/crate.ts";
import type { CrateLicense } from "../../licensing/gather.ts";
import type { Span } from "../../toml/place.ts";

/** A crate's license, with its manifest if that was read. */
export interface Located extends CrateLicense {
  readonly manifest: Manifest | undefined;
}

export function titleOf({ name, version }: Crate): string {
  return `${name} ${version}`;
}

/** Points at the crate as a whole: its name in a manifest of the project's own, else its entry in the lockfile. */
export function crateLabel({ crate, manifest }: Located, message: string): Label[] {
  const place = crate.source.kind === "path" ? manifest?.placeOf("name") : crate.lockPlace;
  return place ? [{ place, message }] : [];
}

/** Points at the `license` field, or a part of it. */
export function fieldLabel(license: Located, message: string, within?: Span): Label[] {
  const { manifest } = license;
  return manifest ? [{ place: { ...manifest.placeOf("license"), within }, message }] : crateLabel(license, message);
}

/** Points at a part of the expression that was judged, wherever that came from. */
export function expressionLabel(license: Located, message: string, within?: Span): Label[] {
  const clarified = license.applied?.places.expression;
  if (clarified) return [{ place: { ...clarified, within }, message }];
  return license.field?.expression ? fieldLabel(license, message, within) : crateLabel(license, message);
}
