import { Failure } from "../../base/failure.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { areCompatible } from "../../project/cargo/version.ts";
import type { Left, Reason } from "../../report/update/account.ts";
import { accountOf, type LockPlan } from "./account.ts";
import { Exits, type Move } from "./exits.ts";
import { duplicateGoals, findingGoals, type Goal, isSettleable } from "./goals.ts";
import { type Planner, type PlanWork, withPlanner } from "./planner.ts";
import { type Aim, makeMoves, Search } from "./search.ts";
import { keyOf, LockfileSnapshot } from "./snapshot.ts";
import { whyLeft } from "./why-left.ts";

export interface SettleRequest {
  isAsked(finding: Diagnostic): boolean;
  readonly duplicates: boolean;
}

/** Plans the smallest change to the lockfile that settles the most findings. */
export function planSettling(work: PlanWork, request: SettleRequest): Promise<LockPlan> {
  return withPlanner(work, (planner) => new Settling(planner, request).plan());
}

class Settling {
  private readonly planner: Planner;
  private readonly request: SettleRequest;
  private current: LockfileSnapshot;
  /** Holds the labels of the goals for which each crate, by name, was changed. */
  private readonly purposes = new Map<string, string[]>();

  constructor(planner: Planner, request: SettleRequest) {
    this.planner = planner;
    this.request = request;
    this.current = planner.base;
  }

  /** What was settled before a failure has been judged, and is kept. */
  async plan(): Promise<LockPlan> {
    let left: Left[] = [];
    let failure: Failure | undefined;
    try {
      await this.settleTogether(await this.goals());
      left = await this.settleEach();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      failure = error;
    }
    return { ...(await accountOf(this.planner, this.current, this.purposes)), left, failure };
  }

  private async goals(): Promise<Goal[]> {
    const report = await this.planner.check(this.current);
    const goals = findingGoals(this.planner, this.current, report, this.request.isAsked);
    return this.request.duplicates ? [...goals, ...duplicateGoals(this.current, report)] : goals;
  }

  /** Most findings need only an upgrade of their own crate. Those are locked at once, or else in halves. */
  private async settleTogether(goals: readonly Goal[]): Promise<void> {
    const moves = new Map<string, Move>();
    const served: Goal[] = [];
    await this.planner.releases.load(goals.map(({ eviction }) => eviction.target));
    for (const goal of goals) {
      const eviction = goal.finding && (await goal.remainingIn(this.current));
      if (!eviction) continue;
      const from = eviction.target;
      const [to] = await new Exits(this.planner, this.current, eviction).directVersions();
      if (to === undefined || !areCompatible(to, from.version)) continue;
      if (!moves.has(keyOf(from))) moves.set(keyOf(from), { from, to });
      served.push(goal);
    }
    if (moves.size < 2) return;
    const next = await makeMoves(this.planner, this.current, [...moves.values()]);
    if (
      next instanceof LockfileSnapshot &&
      !(await this.planner.judge.objectionsTo(next, this.current, isSettleable)).length
    ) {
      return this.accept(next, []);
    }
    const half = Math.ceil(served.length / 2);
    await this.settleTogether(served.slice(0, half));
    await this.settleTogether(served.slice(half));
  }

  /** One change can open the way for another, so this ends only after a pass in which no goal is reached. */
  private async settleEach(): Promise<Left[]> {
    for (;;) {
      const start = this.current;
      const missed = new Map<string, { goal: Goal; met: readonly Reason[] }>();
      const isDue = (goal: Goal): boolean => !missed.has(idOf(goal));
      for (let goal = (await this.goals()).find(isDue); goal; goal = (await this.goals()).find(isDue)) {
        const search = new Search(this.planner, this.current, goal);
        const next = (await search.from(this.current)) ?? (await this.reach(goal.lesser));
        if (next && next !== this.current) this.accept(next, [goal.label]);
        else missed.set(idOf(goal), { goal, met: search.reasons });
      }
      if (this.current === start) return this.explain([...missed.values()]);
    }
  }

  private async reach(aim: Aim | undefined): Promise<LockfileSnapshot | undefined> {
    return aim && new Search(this.planner, this.current, aim).from(this.current);
  }

  private async explain(missed: readonly { goal: Goal; met: readonly Reason[] }[]): Promise<Left[]> {
    const left: Left[] = [];
    for (const [index, { goal, met }] of missed.entries()) {
      const { name, version } = goal.eviction.target;
      // The newest version of a duplicate is the one to keep.
      if (!goal.finding && missed[index + 1]?.goal.eviction.target.name !== name) continue;
      left.push({ name, version, label: goal.label, reasons: await whyLeft(this.planner, this.current, goal, met) });
    }
    return left;
  }

  private accept(next: LockfileSnapshot, labels: readonly string[]): void {
    for (const { name } of [...next.arrivalsSince(this.current), ...this.current.arrivalsSince(next)]) {
      this.purposes.set(name, [...(this.purposes.get(name) ?? []), ...labels]);
    }
    this.current = next;
  }
}

function idOf({ label, eviction }: Goal): string {
  return `${label} ${keyOf(eviction.target)}`;
}
