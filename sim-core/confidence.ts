/** Student's t at 97.5%, for 1 to 30 degrees of freedom. */
const STUDENT = [
  12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228, 2.201, 2.179, 2.16, 2.145,
  2.131, 2.12, 2.11, 2.101, 2.093, 2.086, 2.08, 2.074, 2.069, 2.064, 2.06, 2.056, 2.052, 2.048,
  2.045, 2.042,
];
const NORMAL = 1.96;

export interface Interval {
  mean: number;
  /** Half the width of the 95% interval. One value has none. */
  margin?: number;
}

export function confidenceInterval(values: readonly number[]): Interval {
  const mean = values.reduce((sum, it) => sum + it, 0) / values.length;
  const freedom = values.length - 1;
  if (freedom < 1) return { mean };
  const variance = values.reduce((sum, it) => sum + (it - mean) ** 2, 0) / freedom;
  // Beyond the table, the first term of the Cornish-Fisher series is within 0.2%.
  const t = STUDENT.at(freedom - 1) ?? NORMAL + (NORMAL ** 3 + NORMAL) / (4 * freedom);
  return { mean, margin: t * Math.sqrt(variance / values.length) };
}
