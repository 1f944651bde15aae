import { isEncodingGuessed } from "../../base/files/decode.ts";
import type { AttributedCrate } from "../../evidence/licenses/attribution.ts";
import { MAX_DOCUMENT_BYTES } from "../../evidence/licenses/finder.ts";
import type { CrateReader, CrateStore } from "../../project/registry/crate-store.ts";

/** Lists the crate's files that are shown although their encoding is unknown. */
export async function guessedFilesOf({ crate, uses, notices }: AttributedCrate, store: CrateStore): Promise<string[]> {
  const own = uses.flatMap(({ texts }) => texts).filter(({ origin }) => origin !== "repository");
  const doubtful = [...own, ...notices].flatMap(({ path, text }) => (/\P{ASCII}/u.test(text) && path) || []);
  if (doubtful.length === 0) return [];
  return (await store.read([crate], guessedFilesReader([...new Set(doubtful)]))).flat();
}

function guessedFilesReader(paths: readonly string[]): CrateReader<string[]> {
  return {
    key: `guessed-encodings ${JSON.stringify(paths)}`,
    read: (files) =>
      paths.filter((path) => {
        const content = files.read(path, MAX_DOCUMENT_BYTES);
        return content !== undefined && isEncodingGuessed(content);
      }),
  };
}
