import { oneOf, refine, type ValueOf } from "../../policy/config/shape.ts";
import { optional, required, table } from "../../policy/config/table.ts";

/** An ignore may stand for one of these states of a CycloneDX analysis. */
export const IGNORE_STATES = ["not_affected", "false_positive", "exploitable", "in_triage"] as const;

const JUSTIFICATIONS = [
  "code_not_present",
  "code_not_reachable",
  "requires_configuration",
  "requires_dependency",
  "requires_environment",
  "protected_by_compiler",
  "protected_at_runtime",
  "protected_at_perimeter",
  "protected_by_mitigating_control",
] as const;

export const vexStatement = refine(
  table({
    status: required(oneOf(...IGNORE_STATES), "What the advisory means for those who use your product."),
    justification: optional(oneOf(...JUSTIFICATIONS), "Why they are not affected. Only `not_affected` has one."),
  }),
  (statement, place, problems) => {
    const { status, justification, places } = statement;
    if (status === "not_affected" && justification === undefined) {
      return problems.error(place, "'not_affected' needs a justification", {
        code: "missing-field",
        remedy: `add 'justification', one of ${JUSTIFICATIONS.join(", ")}`,
      });
    }
    if (status === "not_affected" || !places.justification) return statement;
    return problems.error(places.justification, `'${status}' takes no justification`, {
      code: "unexpected-keys",
      remedy: "remove it, and explain in the ignore's 'reason'",
    });
  },
);

export type VexStatement = Pick<ValueOf<typeof vexStatement>, "status" | "justification">;
