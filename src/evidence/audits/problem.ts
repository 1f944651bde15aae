import { Failure } from "../../base/failure.ts";
import type { Place } from "../../base/place.ts";
import type { Label } from "../../policy/diagnostics/diagnostic.ts";
import type { Fact } from "../../policy/diagnostics/identity.ts";
import type { Node } from "./graph/node.ts";

/** Something amiss in a store. `deny vet` and `deny check vet` each decide how grave it is. */
export interface Problem {
  readonly message: string;
  readonly place?: Place | undefined;
  readonly related?: Label | undefined;
  readonly notes?: readonly string[];
  readonly remedy: string;
  /** The package that it is about. */
  readonly node?: Node;
}

/** One that `deny check vet` reports, and so must be recognised from run to run. */
export interface IdentifiedProblem extends Problem {
  /** What tells it from others of its kind. The name and version of `node` go without saying. */
  readonly details: readonly string[];
  /** What makes it worse than before, besides another version or use of `node`. */
  readonly facts?: readonly Fact[];
}

/** Several reasons to stop, found in one pass. Shown as one failure, it lists the later ones in its notes. */
export class Failures extends Failure {
  readonly all: readonly Failure[];

  constructor(first: Failure, others: readonly Failure[]) {
    const notes = [...first.notes, ...others.map(({ message }) => `also: ${message}`)];
    super(first.message, { place: first.place, remedy: first.remedy, notes });
    this.all = [first, ...others];
  }
}

export function failOn(problems: readonly (Problem | Failure)[]): void {
  const [first, ...others] = problems.map((each) => (each instanceof Failure ? each : new Failure(each.message, each)));
  if (first) throw new Failures(first, others);
}
