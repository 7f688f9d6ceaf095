// A run as `src/report/show/scene.rs` writes it. A number that is not finite there is null here.

export type Span = [number, number];
export type Sample = { x: number[]; f: (number | null)[] };
export type Dominator = { point: number; equal: boolean; above: boolean };
/** Each iteration at which a measure changes, with its text and its decimal logarithm. */
export type MeasureSteps = [number, string, number | null][];

export type Cell = {
  id: number; parent: number | null; depth: number; point: number; created: number; expanded: number | null;
  /** The lower and the upper bound, which are equal if the rank is exact. */
  rank: [string, string] | null;
  due: number | null; sides: Span[]; near_optimal: (boolean | null)[]; optimal: boolean[];
  rivals: number[]; unmade_rivals: number[];
};

export type Turn = {
  t: number; sweep: number; depth: number; hmax: number | null; evaluations: number;
  /** Each leaf's place in `cells`, with what keeps it out of V. */
  P: [number, Dominator | null][];
  V: number[]; Q: number[];
};

export interface Scene {
  n: number; m: number; objective: number | null; horizon: number | null;
  points: (Sample & { x_text: string[]; f_text: string[] })[];
  cells: Cell[];
  unmade: (Sample & { depth: number })[];
  iterations: Turn[];
  levels: { delta: string; height: number | null }[][];
  graphs: Sample[];
  front: { samples: Sample[]; is_curve: boolean };
  /** The loss of each objective, and then ε. */
  measures: { value: MeasureSteps; bound: MeasureSteps }[];
}

/** What the controls have chosen. */
export interface View {
  scene: Scene; turn: Turn; isZoomed: boolean;
  /** The objective whose near-optimal cells are shaded, from 0. */
  objective: number | null;
  chosen: Cell | undefined;
}
