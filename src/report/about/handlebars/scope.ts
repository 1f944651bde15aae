import { Failure } from "../../../base/failure.ts";
import type { Template, ValuePath } from "./syntax.ts";
import { fieldOf } from "./values.ts";

/** A scope says what names mean inside one `each`, `with` or partial. */
export interface TemplateScope {
  readonly parent: TemplateScope | undefined;
  readonly context: unknown;
  /** These are `@index`, `@key`, `@first` and `@last`. */
  readonly variables: Readonly<Record<string, unknown>>;
  /** Aliases come from `as |name|` and from a partial's named arguments. */
  readonly aliases: ReadonlyMap<string, unknown>;
  readonly inlinePartials: Map<string, Template>;
}

export function enter(
  parent: TemplateScope | undefined,
  context: unknown,
  own: Partial<TemplateScope> = {},
): TemplateScope {
  return { parent, context, variables: parent?.variables ?? {}, aliases: new Map(), inlinePartials: new Map(), ...own };
}

/** Lists a scope and those around it, innermost first. */
export function outwards(scope: TemplateScope): TemplateScope[] {
  const chain: TemplateScope[] = [];
  for (let next: TemplateScope | undefined = scope; next; next = next.parent) chain.push(next);
  return chain;
}

export function resolve({ base, levelsUp, keys }: ValuePath, scope: TemplateScope): unknown {
  const chain = outwards(scope);
  const [first = "", ...rest] = keys;
  if (base === "variable") return fieldOf(chain[levelsUp]?.variables, first);
  if (base === "root") return keys.reduce(descend, chain.at(-1)?.context);
  const aliased = chain.find(({ aliases }) => aliases.has(first));
  if (aliased) return rest.reduce(descend, aliased.aliases.get(first));
  return keys.reduce(descend, (chain[levelsUp] ?? scope).context);
}

function descend(value: unknown, key: string): unknown {
  if (!Array.isArray(value)) return fieldOf(value, key);
  if (/^\d+$/.test(key)) return value[Number(key)];
  throw new Failure(`a list has no field '${key}'`, {
    remedy: "go through it with {{#each}}, take an item with `.[0]`, or count it with `len`",
  });
}
