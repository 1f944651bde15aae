/** Returns the folders that an index puts a crate in, such as `se/rd`, in the name's own letter case. */
function prefixOf(name: string): string {
  if (name.length <= 2) return `${name.length}`;
  return name.length === 3 ? `3/${name.charAt(0)}` : `${name.slice(0, 2)}/${name.slice(2, 4)}`;
}

export function entryPath(name: string): string {
  const lower = name.toLowerCase();
  return `${prefixOf(lower)}/${lower}`;
}

/** Names end up in paths and addresses, and not all of them come from a validated lockfile. */
export function isCrateName(name: string): boolean {
  return /^(?:[\w-]|[^\0-\x9f])+$/.test(name);
}

/** Fills in the `dl` template of an index's `config.json`. */
export function downloadUrl(template: string, name: string, version: string, checksum: string): string {
  const values: Readonly<Record<string, string>> = {
    "{crate}": name,
    "{version}": version,
    "{prefix}": prefixOf(name),
    "{lowerprefix}": prefixOf(name.toLowerCase()),
    "{sha256-checksum}": checksum,
  };
  const filled = template.replace(/\{[\w-]+\}/g, (marker) => values[marker] ?? marker);
  return filled === template ? `${template.replace(/\/$/, "")}/${name}/${version}/download` : filled;
}
