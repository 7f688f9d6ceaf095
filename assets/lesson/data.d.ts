// The part of `mosoo lesson --json` that the page reads. A real number is a decimal string.

export type PrintedPair = [string, string];
/** A step function: each iteration at which it changes, with the new value. */
export type PrintedSteps = [number, string][];
export type PrintedVerdict = { verdict: string; first_violation: number | null };
export type SweepPosition = { t: number; depth: number; hmax: number; expanded: number };

type UsedNode = { t: number; sweep: number; depth: number; place: number; value: string; delta: string; optimal: boolean };
type Run = { expanded: (number | null)[]; leaf: number[]; loss: PrintedSteps };
type PrintedWalk = { ranks: number[]; depth: number[]; bound: PrintedSteps };
type PowerPromises = { p: string; epsilon: string[]; hmax: number; depth: number };
type LossBound = { depth: number; bound: string; exact: string; holds: boolean };

export interface Lesson {
  smoothness: {
    optimum: string; alpha: string; iterations: number; graph: PrintedPair[]; loss: PrintedSteps;
    choices: (PrintedVerdict & {
      beta: string; bound: PrintedSteps;
      depths: { delta: string; variation: string; escapes: number; cells: { x: PrintedPair; y: PrintedPair; centre: PrintedPair; covered: boolean }[] }[];
    })[];
  };
  waiting: {
    formula: string; optimum: string; graph: PrintedPair[]; iterations: SweepPosition[]; run: Run; walk: PrintedWalk;
    depths: { centres: PrintedPair[]; optimal: number; better: number[] }[];
  };
  adversary: {
    dips: { depth: number; place: number; name: string; bottom: PrintedPair }[];
    iterations: SweepPosition[]; walk: PrintedWalk; games: (Run & { formula: string })[];
  };
  comparison: { choices: { p: string; stated: number[]; walk: number[] }[] };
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
    target: number; cells: number[][]; total: number; reached: number; claimed: number; used: UsedNode[]; iterations: SweepPosition[];
    sweeps: { first: number; last: number; leaf_depth: number; charged: number; left: number }[];
  };
  trade_off: {
    iterations: number;
    choices: { p: string; loss: PrintedSteps; bound: PrintedSteps; hmax: number; sweeps: number; depth: number; final_loss: string; final_bound: string }[];
  };
  conflict: {
    iterations: number;
    choices: {
      separation: string; psi: string; front: PrintedPair[]; epsilon: PrintedSteps; proved: PrintedSteps;
      moments: { t: number; nondominated: number; points: PrintedPair[]; epsilon: string; proved: string }[];
    }[];
  };
  rivals: {
    front: PrintedPair[]; budgets: number[]; floor: string[];
    depths: { centres: PrintedPair[]; ranks: number[]; omega: string }[];
    targets: { x: string; f: PrintedPair; depths: { cell: number; corner: PrintedPair }[] }[];
    powers: PowerPromises[]; powers_in_the_square: PowerPromises[];
  };
  counterexample: {
    stated: PrintedVerdict; proved: PrintedVerdict;
    rows: (SweepPosition & { loss: string; loss_exact: string; stated: LossBound; proved: LossBound })[];
  };
  exercises: { name: string; command: string }[];
}

/** On the page, step 1 is the run as `mosoo show` draws it. */
export type LessonPage = Lesson & { search: import("../show/data.js").Scene };
