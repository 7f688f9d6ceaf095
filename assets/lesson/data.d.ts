// The shape of `mosoo lesson --json`. A real number is a decimal string.

export type Pair = [string, string];
/** A step function: each iteration at which it changes, with the new value. */
export type Curve = [number, string][];
export type Finding = { verdict: string; first_violation: number | null };
export type Moment = { t: number; depth: number; hmax: number; expanded: number };

export type Leaf = { node: number; point: number; rival: { point: number; equal: boolean; above: boolean } | null };
export type Turn = {
  t: number; sweep: number; depth: number; hmax: number; evaluations: number; P: Leaf[]; V: number[]; Q: number[];
};
export type Used = { t: number; sweep: number; depth: number; value: string; delta: string; optimal: boolean };
type Bound = { depth: number; bound: string; exact: string; holds: boolean };

export interface Lesson {
  search: {
    front: { x: Pair; f: Pair }[];
    points: { x: Pair; f: Pair }[];
    nodes: { point: number; depth: number; parent: number | null; cell: [Pair, Pair]; created: number; expanded: number | null }[];
    iterations: Turn[];
  };
  smoothness: {
    optimum: string; alpha: string; iterations: number; graph: Pair[]; loss: Curve;
    choices: (Finding & {
      beta: string; bound: Curve;
      depths: { delta: string; variation: string; escapes: number; cells: { x: Pair; y: Pair; centre: Pair; covered: boolean }[] }[];
    })[];
  };
  near_optimal: {
    optimum: string; counted_to: number;
    shapes: {
      alpha: string; graph: Pair[]; centres: Pair[][];
      choices: {
        beta: string; fit: string; d: string; C: string;
        depths: { delta: string; count: number; limit: string; cells: number[] | null }[];
      }[];
    }[];
  };
  counting: {
    target: number; counts: number[]; total: number; tau: number; reached: number; used: Used[]; iterations: Moment[];
    promise: { t: number; longest_sweep: number; bound: string; loss: string };
    sweeps: { first: number; last: number; leaf_depth: number; leaf_value: string; charged: number | null; left: number }[];
  };
  trade_off: {
    iterations: number;
    choices: { p: string; loss: Curve; bound: Curve; hmax: number; sweeps: number; depth: number; final_loss: string; final_bound: string }[];
  };
  conflict: {
    iterations: number;
    choices: {
      separation: string; psi: string; front: Pair[]; epsilon: Curve; proved: Curve; coverage: Curve;
      moments: { t: number; nondominated: number; points: Pair[]; epsilon: string; proved: string; coverage: string }[];
    }[];
  };
  counterexample: {
    stated: Finding; proved: Finding;
    rows: (Moment & { loss: string; loss_exact: string; stated: Bound; proved: Bound })[];
  };
  exercises: { name: string; command: string; answers: Record<string, string | number> }[];
}
