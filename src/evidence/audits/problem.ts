import { Failure } from "../../base/failure.ts";
import type { Place } from "../../base/place.ts";
import type { Label } from "../../policy/diagnostics/diagnostic.ts";
import type { Fact } from "../../policy/diagnostics/identity.ts";
import type { Node } from "./graph/node.ts";

/** `deny vet` and `deny check vet` each decide how severe a problem in the store is. */
export interface Problem {
  readonly message: string;
  readonly place?: Place | undefined;
  readonly related?: Label | undefined;
  readonly notes?: readonly string[];
  readonly remedy: string;
  readonly node?: Node;
}

/** `deny check vet` reports this problem, so it must be recognisable from run to run. */
export interface IdentifiedProblem extends Problem {
  /** Details tell the problem from others of its kind. The name and version of `node` are added to them. */
  readonly details: readonly string[];
  /** A new fact makes the problem worse, as does another version or use of `node`. */
  readonly facts?: readonly Fact[];
}

/** This failure holds several that were found in one pass. Its notes list all but the first. */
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
