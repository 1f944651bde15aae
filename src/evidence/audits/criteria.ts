import { Failure } from "../../base/failure.ts";
import { sortedByKey } from "./order.ts";
import type { CriterionDefinition } from "./store/model.ts";

export const SAFE_TO_RUN = "safe-to-run";
export const SAFE_TO_DEPLOY = "safe-to-deploy";

/** A set has one bit per criterion of a `Criteria`. */
export type CriteriaSet = bigint;

export const NO_CRITERIA: CriteriaSet = 0n;

export interface Criterion {
  readonly name: string;
  readonly bit: CriteriaSet;
  /** The closure is the criterion and all that it implies, directly or not. */
  readonly closure: CriteriaSet;
}

export function isBuiltInCriterion(name: string): boolean {
  return name === SAFE_TO_RUN || name === SAFE_TO_DEPLOY;
}

export function includesAll(set: CriteriaSet, part: CriteriaSet): boolean {
  return (set & part) === part;
}

/** The built-in criteria come first, then those of one audits file by name. */
export class Criteria {
  readonly all: readonly Criterion[];
  readonly everything: CriteriaSet;
  private readonly byName: ReadonlyMap<string, Criterion>;

  /** Every name that the definitions imply must be defined. */
  constructor(definitions: ReadonlyMap<string, CriterionDefinition>) {
    const implications = new Map<string, readonly string[]>([
      [SAFE_TO_RUN, []],
      [SAFE_TO_DEPLOY, [SAFE_TO_RUN]],
    ]);
    for (const [name, { implies, place }] of sortedByKey(definitions)) {
      if (isBuiltInCriterion(name)) {
        throw new Failure(`'${name}' is built in and cannot be defined again`, {
          place,
          remedy: "choose another name",
        });
      }
      implications.set(name, implies);
    }
    const bits = new Map([...implications.keys()].map((name, index) => [name, 1n << BigInt(index)]));
    this.all = [...bits].map(([name, bit]) => {
      const implied = impliedBy(name, implications);
      if (implied.has(name)) {
        const place = definitions.get(name)?.place;
        throw new Failure(`the criterion '${name}' implies itself`, { place, remedy: "break the cycle of `implies`" });
      }
      return { name, bit, closure: [...implied].reduce((set, other) => set | (bits.get(other) ?? NO_CRITERIA), bit) };
    });
    this.everything = (1n << BigInt(this.all.length)) - 1n;
    this.byName = new Map(this.all.map((criterion) => [criterion.name, criterion]));
  }

  named(name: string): Criterion {
    const criterion = this.byName.get(name);
    if (criterion) return criterion;
    throw new Failure(`there is no criterion named '${name}'`, {
      notes: [`the criteria are ${[...this.byName.keys()].join(", ")}`],
      remedy:
        "use one of those, define it in audits.toml, or run `deny vet regenerate imports` if imports.lock names it",
    });
  }

  /** The set includes all that the named criteria imply. */
  setOf(names: readonly string[]): CriteriaSet {
    return names.reduce((set, name) => set | this.named(name).closure, NO_CRITERIA);
  }

  members(set: CriteriaSet): Criterion[] {
    return this.all.filter(({ bit }) => includesAll(set, bit));
  }

  /** Lists the members that no other member implies. */
  strongest(set: CriteriaSet): Criterion[] {
    const members = this.members(set);
    return members.filter((member) => !members.some((other) => implies(other, member)));
  }

  /** Gives the fewest names that imply the set. */
  namesOf(set: CriteriaSet): string[] {
    return this.strongest(set).map(({ name }) => name);
  }

  strongerThan(criterion: Criterion): Criterion[] {
    return this.all.filter((other) => implies(other, criterion));
  }
}

function implies(stronger: Criterion, weaker: Criterion): boolean {
  return stronger !== weaker && includesAll(stronger.closure, weaker.bit);
}

function impliedBy(name: string, implications: ReadonlyMap<string, readonly string[]>): Set<string> {
  const reached = new Set(implications.get(name));
  for (const next of reached) for (const implied of implications.get(next) ?? []) reached.add(implied);
  return reached;
}
