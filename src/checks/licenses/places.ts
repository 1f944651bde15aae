import type { Span } from "../../base/place.ts";
import type { CrateLicense } from "../../evidence/licenses/gather.ts";
import type { Label } from "../../policy/diagnostics/diagnostic.ts";
import { lockLabels } from "../../policy/diagnostics/labels.ts";
import type { Manifest } from "../../project/cargo/package.ts";

/** The manifest is absent if it was not read. */
export interface LicenseWithManifest extends CrateLicense {
  readonly manifest: Manifest | undefined;
}

/** Points at the crate as a whole: its name in a manifest of the project's own, else its entry in the lockfile. */
export function crateLabel({ crate, manifest }: LicenseWithManifest, message: string): Label[] {
  const isOwn = manifest && crate.source.kind === "path";
  return isOwn ? [{ place: manifest.placeOf("name"), message }] : lockLabels(crate, "name", message);
}

/** Points at the `license` field, or a part of it. */
export function fieldLabel(license: LicenseWithManifest, message: string, within?: Span): Label[] {
  const { manifest } = license;
  return manifest ? [{ place: { ...manifest.placeOf("license"), within }, message }] : crateLabel(license, message);
}

/** Points at a part of the expression that was judged, wherever that came from. */
export function expressionLabel(license: LicenseWithManifest, message: string, within?: Span): Label[] {
  const clarified = license.applied?.places.expression;
  if (clarified) return [{ place: { ...clarified, within }, message }];
  return license.field?.expression ? fieldLabel(license, message, within) : crateLabel(license, message);
}
