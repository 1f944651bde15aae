const CODE =
  /\.(?:rs|c|cc|cpp|h|hpp|s|asm|js|ts|py|go|java|pl|rb|sh|toml|json|ya?ml|xml|hbs|snap|stderr|png|svg|pdf)$/i;
const LICENSE = /(?:^|[^a-z])(?:(?:un)?licen[cs]es?|copying|copyright)(?![a-z])/i;
const LICENSE_FOLDER = /(?:^|\/)licen[cs]es\/[^/]+$/i;
const NOTICE = /^(?:(?:third[-_]?party[-_]?)?notices?|copyright)(?![a-z])/i;

/** Whether the path has the name of a license file, such as `COPYING`, `MIT-LICENSE.txt` or `LICENSES/Zlib.txt`. */
export function isLicenseName(path: string): boolean {
  return (LICENSE.test(baseName(path)) || LICENSE_FOLDER.test(path)) && !isCode(path);
}

export function isNoticeName(path: string): boolean {
  return NOTICE.test(baseName(path)) && !isCode(path);
}

export function isCode(path: string): boolean {
  return CODE.test(path);
}

export function isReadmeName(path: string): boolean {
  return /^readme(?:\.\w+)?$/i.test(baseName(path));
}

/** A file beside the manifest has depth 1. */
export function depthOf(path: string): number {
  return path.split("/").length;
}

/** A `LICENSES` folder counts as part of the one that holds it. */
export function folderOf(path: string): string {
  return path.replace(/(?:^|\/)(?:licen[cs]es\/)?[^/]*$/i, "");
}

function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}
