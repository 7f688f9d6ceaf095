(** Runs the definitions of Statements.v on the studies of tests/main/coq/link.rs, which compares the answers with mosoo's.
    No theorem depends on this file. *)

From Coq Require Export List Arith ZArith.
From Coq Require Import QArith.
From Mosoo Require Export Statements.
Export ListNotations.
Close Scope Q_scope.

(** A function of the cells, with each value worked out at most once. *)
CoInductive table := Entry { entry : list Q; first_child : table; next_sibling : table }.
CoFixpoint tabulate (g : cell -> list Q) (c : cell) : table :=
  Entry (g c) (tabulate g (0 :: c)) (tabulate g match c with [] => [] | i :: parent => S i :: parent end).
Definition look_up (root : table) (c : cell) :=
  entry (fold_right (fun i parent => Nat.iter i next_sibling (first_child parent)) root c).

Inductive objectives :=
  | Distances (optima : list (list Z))         (* to each optimum, in the maximum norm *)
  | Noise (seeds : list Z) (spread : Z).       (* a hash of the centre, from 0 to spread − 1 *)

Section Study.
  (** The domain is [0, side]^n, where side makes every centre whole. *)
  Variables (K n : nat) (split_all : bool) (side : Z) (problem : objectives).
  Variables (limit_of : nat -> nat -> nat -> nat) (start : Start) (ties : Ties) (selection : Selection).

  Let children := children K n split_all.
  Let axes := seq 0 n.
  Let cuts l i := if split_all then l else (l + (n - 1 - i)) / n.
  Let part := part K n split_all.

  Local Open Scope Z_scope.
  Let across l i := Z.of_nat K ^ Z.of_nat (cuts l i).
  Let width l i := side / across l i.
  Let rho l := width l (n - 1) / 2.
  Let largest := fold_right Z.max 0.
  Let product := fold_right Z.mul 1.
  Let gap (a b : list Z) i := Z.abs (nth i a 0 - nth i b 0).

  Fixpoint slot (c : cell) i := match c with
    | [] => 0
    | child :: parent =>
      match part (depth parent) i child with
        Some k => Z.of_nat K * slot parent i + Z.of_nat k | None => slot parent i end
    end.

  Definition values (c : cell) := let x := map (fun i => (2 * slot c i + 1) * width (depth c) i / 2) axes in
    map inject_Z match problem with
    | Distances optima => map (fun o => largest (map (gap x o) axes)) optima
    | Noise seeds spread =>
      map (fun seed => fold_left (fun sum a => (sum + a) mod 1009 * (sum + 7) mod 1009) x seed mod spread) seeds
    end.

  Definition search : Search := let known := tabulate values [] in
    Build_Search rationals children match problem with Distances l => length l | Noise l _ => length l end
      (fun c => let y := look_up known c in fun j => nth j y 0%Q)
      (fun s => limit_of (1 + time s) (shallowest s) (length (points s))) start ties selection.

  Let optima := match problem with Distances optima => optima | Noise _ _ => [] end.

  Definition near_optimal_count l := largest (map (fun o => product (map (fun i =>
    let w := width l i in let offset := nth i o 0 - w / 2 in
    Z.min (across l i - 1) ((offset + rho l) / w) - Z.max 0 (- ((rho l - offset) / w)) + 1) axes)) optima).

  Definition rival_count l := largest (map (fun '(a, b) => let D := largest (map (gap a b) axes) in
    product (map (fun i =>
      Z.min (across l i) ((D - gap a b i + 2 * rho l) / width l i + 1)) axes)) (list_prod optima optima)).

  Local Close Scope Z_scope.

  (** Any count above the number of iterations has the same effect. *)
  Let tabled (count : nat -> Z) deepest iterations :=
    let known := map (fun l => Z.to_nat (Z.min (count l) (Z.of_nat (S iterations)))) (seq 0 (S deepest)) in
    fun l => nth l known (S iterations).

  Fixpoint states_after (M : Search) s k := match k with 0 => [] | S k => let s :=
    step s in s :: states_after M s k end.

  (** For each iteration: its depth, the ĥ of each rule, and the cells that it expands, as numerals in base B.
      The rules are proved, coverage and front on the run, the same with no run, stated with C = 2, and
      the walk, on the run and on the schedule, with R + 1 = (l + crowd) / 2 or all the centres down to depth l. *)
  Definition report deepest crowd iterations : list (list N) :=
    let M := search in let states := states_after M (run 0) iterations in
    let near := tabled near_optimal_count deepest iterations in
    let rivals := tabled rival_count deepest iterations in
    let recorded := 0 :: map limit states in
    let on_run u := nth u recorded 0 in let H u := limit_of u 0 0 in
    let centres l := if Nat.odd children then children ^ l else sum (Nat.pow children) (S l) in
    let ranks l := min ((l + crowd) / 2) (centres (min l 3)) - 1 in
    map (fun s => let t := time s in let so_far := firstn t states in
      map N.of_nat [level s;
        depth_by_length on_run (longest so_far) near t; depth_by_length on_run (longest so_far) (Nat.pow children) t;
        depth_by_sweeps so_far rivals;
        depth_by_length H (H t + 1) near t; depth_by_length H (H t + 1) (Nat.pow children) t; depth_by_marks H rivals t;
        min (least t (fun h => t <=? limit s * S h * 2)) (limit s + 1);
        depth_by_walk so_far ranks; depth_by_schedule H ranks t]
      ++ map (fold_right (fun i parent => N.of_nat children * parent + N.of_nat i)%N 0%N) (expanded s)) states.
End Study.

Lemma states_after_history (M : Search) t : states_after M (run 0) t = history t.
Proof.
  unfold history. generalize 0. induction t; intros u; [easy|]. cbn [states_after seq map]. f_equal. apply (IHt (S u)).
Qed.
