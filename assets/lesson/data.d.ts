// The shape of `mosoo lesson --json`. A real number is a decimal string.

export type PrintedPair = [string, string];
/** A step function: each iteration at which it changes, with the new value. */
export type PrintedSteps = [number, string][];
export type PrintedVerdict = { verdict: string; first_violation: number | null };
export type SweepPosition = { t: number; depth: number; hmax: number; expanded: number };

export type ExaminedLeaf = { node: number; point: number; rival: { point: number; equal: boolean; above: boolean } | null };
export type ExplainedIteration = {
  t: number; sweep: number; depth: number; hmax: number; evaluations: number; P: ExaminedLeaf[]; V: number[]; Q: number[];
};
export type UsedNode = { t: number; sweep: number; depth: number; value: string; delta: string; optimal: boolean };
type LossBound = { depth: number; bound: string; exact: string; holds: boolean };

export interface Lesson {
  search: {
    front: { x: PrintedPair; f: PrintedPair }[];
    points: { x: PrintedPair; f: PrintedPair }[];
    nodes: { point: number; depth: number; parent: number | null; cell: [PrintedPair, PrintedPair]; created: number; expanded: number | null }[];
    iterations: ExplainedIteration[];
  };
  smoothness: {
    optimum: string; alpha: string; iterations: number; graph: PrintedPair[]; loss: PrintedSteps;
    choices: (PrintedVerdict & {
      beta: string; bound: PrintedSteps;
      depths: { delta: string; variation: string; escapes: number; cells: { x: PrintedPair; y: PrintedPair; centre: PrintedPair; covered: boolean }[] }[];
    })[];
  };
  near_optimal: {
    optimum: string; counted_to: number;
    shapes: {
      alpha: string; graph: PrintedPair[]; centres: PrintedPair[][];
      choices: {
        beta: string; fit: string; d: string; C: string;
        depths: { delta: string; count: number; limit: string; cells: number[] | null }[];
      }[];
    }[];
  };
  counting: {
    target: number; counts: number[]; total: number; tau: number; reached: number; used: UsedNode[]; iterations: SweepPosition[];
    promise: { t: number; longest_sweep: number; bound: string; loss: string };
    sweeps: { first: number; last: number; leaf_depth: number; leaf_value: string; charged: number | null; left: number }[];
  };
  trade_off: {
    iterations: number;
    choices: { p: string; loss: PrintedSteps; bound: PrintedSteps; hmax: number; sweeps: number; depth: number; final_loss: string; final_bound: string }[];
  };
  conflict: {
    iterations: number;
    choices: {
      separation: string; psi: string; front: PrintedPair[]; epsilon: PrintedSteps; proved: PrintedSteps; coverage: PrintedSteps;
      moments: { t: number; nondominated: number; points: PrintedPair[]; epsilon: string; proved: string; coverage: string }[];
    }[];
  };
  rivals: {
    front: PrintedPair[]; budgets: number[]; floor: string[];
    depths: { centres: PrintedPair[]; most: number }[];
    targets: { x: string; f: PrintedPair; depths: { corner: PrintedPair; rivals: number[] }[] }[];
    powers: { p: string; epsilon: string[]; hmax: number; depth: number }[];
  };
  counterexample: {
    stated: PrintedVerdict; proved: PrintedVerdict;
    rows: (SweepPosition & { loss: string; loss_exact: string; stated: LossBound; proved: LossBound })[];
  };
  exercises: { name: string; command: string; answers: Record<string, string | number> }[];
}
