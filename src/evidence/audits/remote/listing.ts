import { unlessThrown } from "../../../base/failure.ts";
import { isTable } from "../../../base/toml/parse.ts";
import { STRING } from "../../../base/toml/value-types.ts";
import { compareVersions, tryParseVersion } from "../../../project/cargo/version.ts";
import { dayOf } from "../days.ts";
import { COUNT } from "../store/dialect.ts";
import type { Publication, Publisher } from "../store/model.ts";

/** A listing is what the web API of crates.io says of a crate. */
export interface CrateListing {
  readonly description: string | undefined;
  readonly repository: string | undefined;
  readonly versions: ReadonlySet<unknown>;
  /** Publications are in order of version. The publishers of the oldest releases are not known. */
  readonly publications: readonly Publication[];
}

const USED_KEYS =
  "crate description repository versions num created_at published_by id login name trustpub_data provider";

/** Drops the keys that are never read. The result is undefined if the text is not JSON. */
export function condensed(text: string): unknown {
  return unlessThrown(() => JSON.parse(JSON.stringify(JSON.parse(text), USED_KEYS.split(" "))));
}

/** The result is undefined if the answer has another shape. */
export function readListing(answer: unknown): CrateListing | undefined {
  if (!isTable(answer) || !isTable(answer.crate) || !Array.isArray(answer.versions)) return undefined;
  return {
    description: STRING.read(answer.crate.description),
    repository: STRING.read(answer.crate.repository),
    versions: new Set(answer.versions.filter(isTable).map(({ num }) => num)),
    publications: answer.versions.flatMap(readPublication).sort((a, b) => compareVersions(a.version, b.version)),
  };
}

function readPublication(release: unknown): Publication[] {
  if (!isTable(release)) return [];
  const version = STRING.read(release.num);
  const moment = new Date(STRING.read(release.created_at) ?? Number.NaN);
  const publisher = readUser(release.published_by) ?? readWorkflow(release.trustpub_data);
  if (!publisher || version === undefined || !tryParseVersion(version) || Number.isNaN(moment.getTime())) return [];
  return [{ version, when: dayOf(moment), publisher }];
}

function readUser(user: unknown): Publisher | undefined {
  if (!isTable(user)) return undefined;
  const [id, login] = [COUNT.read(user.id), STRING.read(user.login)];
  return id === undefined || login === undefined ? undefined : { id, login, name: STRING.read(user.name) };
}

function readWorkflow(data: unknown): Publisher | undefined {
  if (!isTable(data) || data.provider !== "github" || typeof data.repository !== "string") return undefined;
  const id = `github:${data.repository}`;
  return { id, login: id, name: undefined };
}
