import { Failure } from "../../../base/failure.ts";
import { tryParseVetVersion, VERSION_FORMS } from "../version.ts";
import { allDependencies, type Node } from "./node.ts";

/** A filter tells whether a package stays in the graph. */
export type GraphFilter = (node: Node, isThirdParty: boolean) => boolean;

/** Keeps the packages that pass, if a passing member reaches them through others that pass. */
export function filterGraph(nodes: readonly Node[], passes: (node: Node) => boolean): Node[] {
  const reached = new Set(nodes.filter((node) => node.isMember && passes(node)));
  for (const node of reached) for (const next of allDependencies(node)) if (passes(next)) reached.add(next);
  const copies = new Map(nodes.filter((node) => reached.has(node)).map((node) => [node, { ...node }]));
  const copiesOf = (list: readonly Node[]): Node[] => list.flatMap((node) => copies.get(node) ?? []);
  for (const copy of copies.values()) {
    Object.assign(copy, { normal: copiesOf(copy.normal), build: copiesOf(copy.build), dev: copiesOf(copy.dev) });
  }
  return [...copies.values()];
}

const PROPERTIES: Readonly<Record<string, GraphFilter>> = {
  is_root: (node): boolean => node.isRoot,
  is_workspace_member: (node): boolean => node.isMember,
  is_third_party: (_, isThirdParty): boolean => isThirdParty,
  is_dev_only: (node): boolean => node.isDevOnly,
};
const QUERIES = ["any", "all", "not", "name", "version", ...Object.keys(PROPERTIES)];

/** Reads `include(QUERY)` or `exclude(QUERY)`. */
export function parseFilter(text: string): GraphFilter {
  const tokens = text.match(/[(),]|[^\s(),]+/g) ?? [];
  const isIncluded = take(tokens, ["include", "exclude"]) === "include";
  const query = parenthesized(tokens, () => parseQuery(tokens));
  if (tokens.length > 0) throw unexpected(tokens[0], "the end");
  return (node, isThirdParty) => query(node, isThirdParty) === isIncluded;
}

function parseQuery(tokens: string[]): GraphFilter {
  const word = take(tokens, QUERIES);
  return parenthesized(tokens, () => parseArguments(word, tokens));
}

function parseArguments(word: string, tokens: string[]): GraphFilter {
  const property = PROPERTIES[word];
  if (property) {
    const wanted = take(tokens, ["true", "false"]) === "true";
    return (...subject) => property(...subject) === wanted;
  }
  if (word === "name") {
    const name = tokens.shift();
    return (node) => node.name === name;
  }
  if (word === "version") {
    const written = tokens.shift();
    const version = tryParseVetVersion(written ?? "");
    if (version === undefined) throw unexpected(written, VERSION_FORMS);
    return (node) => node.version === version;
  }
  const queries = [parseQuery(tokens)];
  while (word !== "not" && tokens[0] === "," && tokens.shift()) queries.push(parseQuery(tokens));
  if (word === "all") return (...subject) => queries.every((query) => query(...subject));
  return (...subject) => queries.some((query) => query(...subject)) === (word === "any");
}

function parenthesized(tokens: string[], parse: () => GraphFilter): GraphFilter {
  take(tokens, ["("]);
  const inner = parse();
  take(tokens, [")"]);
  return inner;
}

function take(tokens: string[], choices: readonly string[]): string {
  const token = tokens.shift();
  if (token !== undefined && choices.includes(token)) return token;
  throw unexpected(token, choices.map((choice) => `'${choice}'`).join(" or "));
}

function unexpected(token: string | undefined, expected: string): Failure {
  return new Failure(`expected ${expected}, but found ${token === undefined ? "nothing" : `'${token}'`}`);
}
