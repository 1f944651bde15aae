import { Failure } from "../base/failure.ts";
import { groupBy } from "../base/group-by.ts";
import { allCodes, allKeys, type CodeReference } from "../checks/reference.ts";
import type { KeyReference } from "../policy/config/reference.ts";
import { COULD_NOT_CHECK } from "../policy/diagnostics/code.ts";
import { didYouMean } from "../policy/diagnostics/nearest.ts";

export function listCodes(): string {
  const codes = allCodes();
  const width = Math.max(...codes.map(({ name }) => name.length));
  const line = ({ name, summary }: CodeReference): string => `  ${name.padEnd(width)}  ${summary}`;
  return [...groupBy(codes, ({ check }) => check)]
    .map(([check, own]) => [check, ...own.map(line)].join("\n"))
    .join("\n\n");
}

export function isCode(topic: string): boolean {
  return allCodes().some(({ name }) => name === topic.toLowerCase());
}

export function explainTopic(topic: string): string {
  // SARIF rule ids begin with the letter of their check.
  const wanted = topic.toLowerCase().replace(/^[a-z]:/, "");
  const [codes, keys] = [allCodes(), allKeys()];
  const exact = [
    ...codes.filter(({ name }) => name === wanted).map(describeCode),
    ...keys.filter(({ path }) => path === wanted).map((key) => describeKey(key, keys)),
  ];
  const texts =
    exact.length > 0
      ? exact
      : keys.filter(({ path }) => path.endsWith(`.${wanted}`)).map((key) => describeKey(key, keys));
  if (texts.length > 0) return texts.join("\n\n");
  const known = [...codes.map(({ name }) => name), ...keys.map(({ path }) => path)];
  throw new Failure(`'${topic}' is neither a diagnostic code nor a config key`, {
    remedy: didYouMean(wanted, known) ?? "`deny explain` alone lists the codes",
  });
}

function describeCode(code: CodeReference): string {
  const { name, check, severity, levelKey, summary, explanation: text, couldNotCheck } = code;
  const setting = levelKey === undefined ? "" : `, set by ${levelKey}`;
  const heading = `${name} (${check}; ${severity} by default${setting})`;
  return [heading, summary, text, ...(couldNotCheck ? [COULD_NOT_CHECK] : [])].join("\n\n");
}

function describeKey(key: KeyReference, all: readonly KeyReference[]): string {
  const { path, type, fallback, isRequired, description } = key;
  const facts = [type, isRequired && "required", fallback && `${fallback} by default`].filter(Boolean).join("; ");
  const below = all
    .filter((each) => !each.isRetired && each.path.startsWith(`${path}.`))
    .map((each) => each.path.slice(path.length + 1))
    .filter((name) => !name.includes("."));
  const paragraphs = [
    facts ? `${path} (${facts})` : path,
    description,
    below.length > 0 && `Keys: ${below.join(", ")}`,
  ];
  return paragraphs.filter(Boolean).join("\n\n");
}
