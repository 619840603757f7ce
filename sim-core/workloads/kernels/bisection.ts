export type Point = number[];

/** Recursive coordinate bisection, all the way down: any equal runs of the result are compact regions. */
export function bisected(points: Point[], axis = 0): Point[] {
  if (points.length < 2) return points;
  const sorted = points.toSorted((a, b) => a[axis] - b[axis]);
  return [sorted.slice(0, sorted.length >> 1), sorted.slice(sorted.length >> 1)].flatMap((it) =>
    bisected(it, (axis + 1) % 3),
  );
}
