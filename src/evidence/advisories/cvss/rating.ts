/** The ratings are in ascending order. */
export const RATINGS = ["none", "low", "medium", "high", "critical"] as const;

export type Rating = (typeof RATINGS)[number];

export const LOWEST_SCORE: Readonly<Record<Rating, number>> = { none: 0, low: 0.1, medium: 4, high: 7, critical: 9 };

export const HIGHEST_SCORE: Readonly<Record<Rating, number>> = {
  none: 0,
  low: 3.9,
  medium: 6.9,
  high: 8.9,
  critical: 10,
};

export function ratingOf(score: number): Rating {
  return RATINGS.findLast((rating) => score >= LOWEST_SCORE[rating]) ?? "none";
}

/** Writes a score as in `7.5 (high)`. */
export function describeScore(score: number): string {
  return `${score.toFixed(1)} (${ratingOf(score)})`;
}
