(** * What is proved

    This file is all that a reader has to trust: MO-SOO, the claims about it, and the definitions that they need.
    For every [Claim] below, [make] checks that Theorems.v has a proof of the same name that rests on no axiom. *)

From Coq Require Import List Arith Bool ZArith QArith Qabs Qminmax.
Import ListNotations.
Open Scope nat_scope.

Definition Claim := Prop.

Definition any {A} (test : A -> bool) (l : list A) := if find test l then true else false.
Definition all {A} (test : A -> bool) (l : list A) := negb (any (fun a => negb (test a)) l).
(** The least h below n that passes the test, or else n. *)
Definition least (n : nat) (test : nat -> bool) := match find test (seq 0 n) with Some h => h | None => n end.
(** N 0 + … + N (n - 1). *)
Definition sum (N : nat -> nat) (n : nat) := list_sum (map N (seq 0 n)).

(** The objectives take values in any ordered set whose addition keeps the order, such as the reals. *)
Class Numbers := {
  number : Type;
  at_most : number -> number -> bool;
  add : number -> number -> number;
  order_total : forall a b, at_most a b = true \/ at_most b a = true;
  order_trans : forall a b c, at_most a b = true -> at_most b c = true -> at_most a c = true;
  add_mono : forall a b c d, at_most a b = true -> at_most c d = true -> at_most (add a c) (add b d) = true }.
Notation "a ≼ b" := (at_most a b = true) (at level 70).
Infix "⊕" := add (at level 50, left associativity).

(** ** 1. MO-SOO (the paper's Algorithm 3) *)

(** The root is [[]], and child i of the cell c is [i :: c]. *)
Definition cell := list nat.
Notation depth := (@length nat) (only parsing).
Definition among (l : list cell) (c : cell) := if in_dec (list_eq_dec Nat.eq_dec) c l then true else false.

Record state := {
  time : nat;            (* the iterations done *)
  points : list cell;    (* for each evaluation, oldest first, the smallest cell with that centre *)
  leaves : list cell;    (* oldest first *)
  kept : list cell;      (* V *)
  began : nat;           (* the iterations done before this sweep *)
  limit : nat;           (* of the latest iteration: hmax, *)
  level : nat;           (* the depth h, *)
  expanded : list cell   (* and Q *) }.
Definition height s := list_max (map depth (leaves s)).
Definition shallowest s := fold_right min (height s) (map depth (leaves s)).

Inductive Start := Root | Shallowest.
Inductive Ties := First | All.
Inductive Selection := Nd | Min.

Class Search := {
  numbers :> Numbers;
  B : nat;                          (* the children of a cell: K, or K^n if every coordinate is cut at once *)
  m : nat;                          (* the objectives, numbered from 0 *)
  value : cell -> nat -> number;    (* objective j at the centre of a cell *)
  hmax : state -> nat;              (* it may read anything; the iteration about to run is [1 + time] *)
  start : Start; ties : Ties; selection : Selection }.

Section Algorithm.
  Context {M : Search}.

  Definition weakly_dominates (a b : nat -> number) := all (fun j => at_most (a j) (b j)) (seq 0 m).
  Definition dominates a b := weakly_dominates a b && negb (weakly_dominates b a).
  Definition break_tie (equals : list cell) := match ties with First => firstn 1 equals | All => equals end.

  Definition nd (l : list cell) :=
    let front := filter (fun c => let y := value c in negb (any (fun b => dominates (value b) y) l)) l in
    filter (fun c => among (break_tie (filter (fun b => weakly_dominates (value b) (value c)) front)) c) front.
  Definition minimisers (l : list cell) (j : nat) :=
    break_tie (filter (fun c => all (fun b => at_most (value c j) (value b j)) l) l).
  Definition select l := match selection with Nd => nd l | Min => flat_map (minimisers (nd l)) (seq 0 m) end.

  (** For odd B the middle child costs no evaluation. It takes its parent's age, and its parent's place in V. *)
  Definition is_middle i := Nat.odd B && (i =? B / 2).
  Definition new_children (c : cell) := map (fun i => i :: c) (filter (fun i => negb (is_middle i)) (seq 0 B)).
  Definition descend (Q : list cell) (c : cell) := if Nat.odd B && among Q c then B / 2 :: c else c.

  (** One iteration. A budget only cuts a run short, so there is none here. *)
  Definition step (s : state) : state :=
    let last := min (hmax s) (height s) in
    let goes_on := level s <? last in
    let h := if goes_on then 1 + level s else match start with Root => 0 | Shallowest => min last (shallowest s) end in
    let V := if goes_on then kept s else [] in
    let P := filter (fun c => depth c =? h) (leaves s) in
    (* V = ND(P ∪ V), with V's members first and then the oldest *)
    let V := match P with [] => V | _ => select (filter (among V) (points s) ++ P) end in
    let Q := filter (among V) P in
    {| time := 1 + time s;
       points := map (descend Q) (points s) ++ flat_map new_children Q;
       leaves := filter (fun c => negb (among Q c)) (map (descend Q) (leaves s)) ++ flat_map new_children Q;
       kept := map (descend Q) V;
       began := if goes_on then began s else time s;
       limit := hmax s; level := h; expanded := Q |}.

  (** The state after t iterations. *)
  Fixpoint run (t : nat) : state :=
    match t with
    | 0 => {| time := 0; points := [[]]; leaves := [[]]; kept := [];
              began := 0; limit := 0; level := 0; expanded := [] |}
    | S t => step (run t)
    end.

  Definition proper := 2 <= B /\ 1 <= m.
  Definition history t := map run (seq 1 t).
  Definition expanded_by t c := exists u, u <= t /\ In c (expanded (run u)).
  Definition evaluated t (c : cell) := match c with [] => True | i :: parent => i < B /\ expanded_by t parent end.
  (** The sweep that holds iteration t has expanded c by then. *)
  Definition expanded_in_sweep t c := exists u, began (run t) < u <= t /\ In c (expanded (run u)).

  (** The cells of the full tree at a depth, and how many of them pass a test. *)
  Fixpoint cells (l : nat) : list cell :=
    match l with 0 => [[]] | S l => flat_map (fun c => map (fun i => i :: c) (seq 0 B)) (cells l) end.
  Definition count (test : cell -> bool) l := length (filter test (cells l)).
End Algorithm.

(** ** 2. Sweeps *)

Definition nondecreasing (H : nat -> nat) t := forall u v, 1 <= u -> u <= v <= t -> H u <= H v.
Definition limits {M : Search} u := limit (run u).

(** An iteration goes one deeper, unless that is past hmax or the tree. Then a sweep starts, below no leaf. *)
Definition S1 : Claim := forall (M : Search) t, proper ->
  let before := run t in let now := run (S t) in
  level now <= limit now /\
  (began now = began before /\ level now = 1 + level before \/
   began now = t /\ level now <= shallowest before /\ min (limit now) (height before) <= level before).

Definition S1_starts : Claim := forall (M : Search) u t, proper -> nondecreasing limits t -> 1 <= u <= t ->
  level (run (1 + began (run u))) <= level (run (1 + began (run t))).

Definition S2 : Claim := forall (M : Search) t c j, proper ->
  In c (leaves (run t)) -> depth c = level (run (S t)) -> j < m ->
  exists b, expanded_in_sweep (S t) b /\ depth b <= depth c /\ value b j ≼ value c j.

Definition S2_nd : Claim := forall (M : Search) t c, proper -> selection = Nd ->
  In c (leaves (run t)) -> depth c = level (run (S t)) ->
  exists b, expanded_in_sweep (S t) b /\ depth b <= depth c /\ forall j, j < m -> value b j ≼ value c j.

Definition S3 : Claim := forall (M : Search) t, proper ->
  let finds_leaf u := exists c, In c (leaves (run u)) /\ depth c = level (run (S u)) in
  finds_leaf t -> (forall u, began (run (S t)) <= u < t -> ~ finds_leaf u) -> expanded (run (S t)) <> [].

(** ** 3. Counting sweeps *)

(** W, the length of the longest sweep. *)
Definition longest (states : list state) := list_max (map (fun s => time s - began s) states).

(** The number of sweeps after the first that have cleared depth h. *)
Definition clears h s := (h <=? level s) || (height s <=? level s).
Definition cleared (states : list state) h :=
  length (nodup Nat.eq_dec (filter (Nat.ltb 0) (map began (filter (clears h) states)))).

(** [marks H h k s]: there are k marks for depth h under hmax = H, and the last is at iteration s. *)
Inductive marks (H : nat -> nat) (h : nat) : nat -> nat -> Prop :=
  | first_mark s : 1 <= s -> h <= H s -> marks H h 1 s
  | next_mark k s s' : marks H h k s -> s + H s' < s' -> marks H h (S k) s'.

(** Three ways to know that t iterations are enough to use up n cells, none deeper than h. *)
Inductive enough {M : Search} (t h n : nat) : Prop :=
  | by_length tau W : nondecreasing limits t -> longest (history t) <= W ->
      1 <= tau <= t -> h <= limits tau -> tau - 1 + W * n <= t -> enough t h n
  | by_sweeps : 1 <= t -> n <= 1 + cleared (history t) h -> enough t h n
  | by_marks k s : nondecreasing limits t -> marks limits h k s -> n <= k -> s + h <= t -> enough t h n.

(** Lemma A. *)
Definition counting_lemma : Claim := forall (M : Search) (G U : list cell) t h n, proper ->
  (forall i c, In (i :: c) G -> i < B /\ In c G) -> (forall c, In c G -> depth c <= h /\ In c U) ->
  (forall u c, let leaf_of_G c := In c G /\ In c (leaves (run (began (run (S u))))) in
     leaf_of_G c -> (forall b, leaf_of_G b -> depth c <= depth b) -> level (run (S u)) = depth c ->
     exists b, In b U /\ expanded_in_sweep (S u) b) ->
  length U <= n -> enough t h n -> forall c, In c G -> expanded_by t c.

(** With the counts N, depth d may serve as ĥ(t). The rules of section 4 hold for every such d. *)
Definition reaches {M : Search} (N : nat -> nat) t d := match d with 0 => True | S h => enough t h (sum N d) end.

(** ĥ(t) as mosoo computes it. Each test gets harder with h, so the least h to fail is 1 + the greatest to pass. *)
Definition depth_by_length (H : nat -> nat) W N t := least t (fun h =>
  let work := W * sum N (S h) in negb (any (fun tau => (h <=? H tau) && (tau - 1 + work <=? t)) (seq 1 t))).
Definition depth_by_sweeps states N := least (length states) (fun h => 1 + cleared states h <? sum N (S h)).
Definition greedy_marks (H : nat -> nat) h until := fold_left
  (fun '(k, last) s => if (if k =? 0 then h <=? H s else last + H s <? s) then (S k, s) else (k, last))
  (seq 1 until) (0, 0).
Definition depth_by_marks H N t := least t (fun h => fst (greedy_marks H h (t - h)) <? max 1 (sum N (S h))).

(** hmax is the function H of the iteration alone, and does not decrease up to t. *)
Definition scheduled {M : Search} H t := (forall s, hmax s = H (1 + time s)) /\ nondecreasing H t.

(** The depth of the rules [proved] and [coverage], and then that of [front]. *)
Definition length_on_a_run : Claim := forall (M : Search) N t,
  nondecreasing limits t -> reaches N t (depth_by_length limits (longest (history t)) N t).
Definition length_with_no_run : Claim := forall (M : Search) H N t,
  scheduled H t -> reaches N t (depth_by_length H (H t + 1) N t).
Definition sweeps_on_a_run : Claim := forall (M : Search) N t, reaches N t (depth_by_sweeps (history t) N).
Definition marks_with_no_run : Claim := forall (M : Search) H N t, scheduled H t -> reaches N t (depth_by_marks H N t).

(** ** 4. The bounds

    A point x of the domain enters only through its objective vector y = f(x), and the cells that hold it:
    [x l] is the one at depth l. Hypotheses are needed only down to the depth d that is used. *)

Section Bounds.
  Context {M : Search}.
  Definition chain (x : nat -> cell) := x 0 = [] /\ forall l, exists i, i < B /\ x (S l) = i :: x l.
  Definition shrinks (size : nat -> number) d := forall l g, l <= g <= d -> size g ≼ size l.

  (** Some evaluated point is within e of y: in objective j, or in every objective. *)
  Definition loss_within t j (y : nat -> number) e := exists c, evaluated t c /\ value c j ≼ y j ⊕ e.
  Definition within t (y e : nat -> number) := exists c, evaluated t c /\ forall j, j < m -> value c j ≼ y j ⊕ e j.

  (** The hypotheses of Theorem B for objective j, where x is its minimiser. *)
  Definition near_optimal j (y : nat -> number) delta (c : cell) := at_most (value c j) (y j ⊕ delta (depth c)).
  Definition few_near_optimal j x y delta N d := j < m /\ chain x /\ shrinks delta d /\
    (forall l, l <= d -> near_optimal j y delta (x l) = true) /\
    forall l, l < d -> count (near_optimal j y delta) l <= N l.

  Definition rival (y : nat -> number) omega (c : cell) :=
    weakly_dominates (value c) (fun j => y j ⊕ omega j (depth c)).
End Bounds.

(** Theorem B, with any of the three ways to count. *)
Definition rule_proved_loss : Claim := forall (M : Search) j x y delta N t d, proper ->
  few_near_optimal j x y delta N d -> reaches N t d -> loss_within t j y (delta d).

(** By the definition of Ψ, each point z of the front has a minimiser whose vector y is within Ψ of it. *)
Definition rule_proved_epsilon : Claim := forall (M : Search) j x y delta omega z psi N t d, proper ->
  few_near_optimal j x y delta N d -> rival y omega (x d) = true -> (forall k, k < m -> y k ≼ z k ⊕ psi) ->
  reaches N t d -> within t (fun k => z k ⊕ psi) (fun k => omega k d).

(** Theorem C. That [x d] is evaluated bounds the loss too, wherever that cell is near-optimal. *)
Definition rule_coverage : Claim := forall (M : Search) x t d, proper -> chain x -> reaches (Nat.pow B) t d ->
  evaluated t (x d) /\ forall y omega, rival y omega (x d) = true -> within t y (fun j => omega j d).

(** The rule [front], with any test that the cells of x pass, and that passes on to a better cell no deeper. *)
Definition rule_front_any_test : Claim := forall (M : Search) x (test : cell -> bool) N t d, proper -> selection = Nd ->
  chain x -> (forall l, l < d -> test (x l) = true) ->
  (forall l g b, l <= g < d -> In b (cells l) -> weakly_dominates (value b) (value (x g)) = true -> test b = true) ->
  (forall l, l < d -> count test l <= N l) -> reaches N t d -> evaluated t (x d).

Definition rule_front : Claim := forall (M : Search) x y omega N t d, proper -> selection = Nd ->
  chain x -> (forall j, j < m -> shrinks (omega j) d) -> (forall l, l <= d -> rival y omega (x l) = true) ->
  (forall l, l < d -> count (rival y omega) l <= N l) -> reaches N t d ->
  evaluated t (x d) /\ within t y (fun j => omega j d).

(** Theorem D. A corner is a lower bound on f over its cell, such as f(centre) − ω(depth). *)
Definition certificate : Claim := forall (M : Search) x y (corner : cell -> nat -> number) e t, proper ->
  chain x -> (forall l j, j < m -> corner (x l) j ≼ y j) ->
  (forall c, In c (leaves (run t)) -> within t (corner c) e) -> within t y e.

(** V(t), where no iteration at depth l expands more than [most l] cells. *)
Definition evaluations_bound : Claim := forall (M : Search) most t, proper -> nondecreasing limits t ->
  (forall u, 1 <= u <= t -> length (expanded (run u)) <= most (level (run u))) ->
  length (points (run t)) <= 1 + (B - B mod 2) * sum (fun l => min (B ^ l) (t * most l)) (1 + limits t).

(** V(t) again, with the visits to depth l in place of t. *)
Definition visits (states : list state) l := length (filter (fun s => level s =? l) states).
Definition evaluations_by_visits : Claim := forall (M : Search) most t deepest,
  (forall u, 1 <= u <= t -> level (run u) <= deepest /\ length (expanded (run u)) <= most (level (run u))) ->
  length (points (run t)) <= 1 + (B - B mod 2) * sum (fun l => min (B ^ l) (visits (history t) l * most l)) (1 + deepest).

(** What bounds [most]. With [First], one objective allows one cell, and two allow one for each value of the first. *)
Definition expansions_bound : Claim := forall (M : Search) t, proper -> let Q := expanded (run t) in
  NoDup Q /\ length Q <= B ^ level (run t) /\
  (ties = First -> forall a b, In a Q -> In b Q -> weakly_dominates (value a) (value b) = true -> a = b).

(** ** 5. Ranks, the walk, and the rule [sharp] *)

Definition odd_search {M : Search} := proper /\ Nat.odd B = true.

(** Lemma V, for odd K. An iteration expands only non-dominated leaves of its depth, and of each of their vectors at least one. *)
Definition lemma_V : Claim := forall (M : Search) t, odd_search -> selection = Nd \/ m = 1 ->
  let P c := In c (leaves (run t)) /\ depth c = level (run (S t)) in let Q := expanded (run (S t)) in
  (forall c, In c Q -> P c /\ forall b, P b -> dominates (value b) (value c) = false) /\
  (forall c, P c -> exists b, In b Q /\ weakly_dominates (value b) (value c) = true) /\
  (ties = All -> forall c, P c -> (forall b, P b -> dominates (value b) (value c) = false) -> In c Q).

(** The depth of iteration t, when sweeps start at the root and hmax is the function H of t. *)
Fixpoint schedule (H : nat -> nat) t := match t with
  | 0 | 1 => 0
  | S before => let h := schedule H before in if h <? H t then 1 + h else 0
  end.
Definition from_root {M : Search} H := start = Root /\ forall s, hmax s = H (1 + time s).

(** Only hmax ends a sweep, so the depths visited do not depend on the problem. *)
Definition sweeps_run_to_hmax : Claim := forall (M : Search) t, odd_search -> 1 <= t ->
  began (run (S t)) = if level (run t) <? limit (run (S t)) then began (run t) else t.
Definition follows_schedule : Claim := forall (M : Search) H t, odd_search -> from_root H -> level (run t) = schedule H t.

(** The number of other centres, at the depth of c or above, that weakly dominate its own. For odd B those are the
    centres of its own depth. For even B each cell has a centre of its own. *)
Definition rank {M : Search} (c : cell) := let no_worse := count (fun b => weakly_dominates (value b) (value c)) in
  (if Nat.odd B then no_worse (depth c) else sum no_worse (1 + depth c)) - 1.

(** The walk is at depth d, where it has waited so many visits. An iteration at depth h, which may begin a sweep, moves it. *)
Definition walk_step (R : nat -> nat) (walker : nat * nat) (begins : bool) h :=
  let (d, waited) := if begins && (fst walker <? h) then (h, 0) else walker in
  if h =? d then if waited <? R d then (d, 1 + waited) else (1 + d, 0) else (d, waited).
Definition depth_by_walk (states : list state) R :=
  fst (fold_left (fun walker s => walk_step R walker (time s =? 1 + began s) (level s)) states (0, 0)).
Definition depth_by_schedule H R t :=
  fst (fold_left (fun walker u => walk_step R walker false (schedule H u)) (seq 1 t) (0, 0)).

(** Theorem W. It asks nothing of K, hmax, the start or the ties. *)
Definition rule_sharp : Claim := forall (M : Search) x R t, proper -> selection = Nd \/ m = 1 -> chain x ->
  let d := depth_by_walk (history t) R in
  (forall l, l < d -> rank (x l) <= R l) -> forall l, l <= d -> evaluated t (x l).

(** Its form for one cell. A cell is due once its depth has had more visits than its rank since its parent was due, or
    when a sweep is about to begin below it. *)
Inductive due {M : Search} : cell -> nat -> Prop :=
  | root_is_due : due [] 1
  | due_by_rank i parent s t : due parent s -> i < B -> let c := i :: parent in
      visits (history s) (depth c) + rank c < visits (history t) (depth c) -> due c t
  | due_by_start c t : In c (cells (depth c)) -> began (run (S t)) = t -> depth c < level (run (S t)) -> due c t.

Definition expanded_when_due : Claim := forall (M : Search) c t, proper -> selection = Nd \/ m = 1 ->
  due c t -> expanded_by t c.

(** With no run, a cell takes over its parent's mark, waits until hmax allows its depth, and then lets one more mark pass
    for each unit of its rank. [later_marks H s k s'] says that k further marks after s can end at s'. *)
Inductive later_marks (H : nat -> nat) s : nat -> nat -> Prop :=
  | no_later_mark : later_marks H s 0 s
  | later_mark k u v : later_marks H s k u -> u + H v < v -> later_marks H s (S k) v.
Inductive has_mark {M : Search} H : cell -> nat -> Prop :=
  | root_mark : has_mark H [] 1
  | child_mark i parent s u k v : has_mark H parent s -> i < B -> let c := i :: parent in
      s <= u -> depth c <= H u -> rank c <= k -> later_marks H u k v -> has_mark H c v.

Definition expanded_by_its_mark : Claim := forall (M : Search) H c s, proper -> selection = Nd \/ m = 1 ->
  scheduled H (s + depth c) -> has_mark H c s -> expanded_by (s + depth c) c.

(** For odd K the loss needs only the hypotheses of Theorem B, with R = N − 1, under either selection. *)
Definition rule_sharp_loss : Claim := forall (M : Search) j x y delta N t, odd_search ->
  let d := depth_by_walk (history t) (fun l => N l - 1) in
  few_near_optimal j x y delta N d -> loss_within t j y (delta d).

Definition walk_with_no_run : Claim := forall (M : Search) H R t, odd_search -> from_root H ->
  depth_by_walk (history t) R = depth_by_schedule H R t.

(** Under either start, 1 + R 0 + … + R h sweeps that reach depth h take the walk past it. *)
Definition walk_by_sweeps : Claim := forall (M : Search) R t h,
  1 + sum R (S h) <= length (nodup Nat.eq_dec (map began (filter (fun s => h <=? level s) (history t)))) ->
  h < depth_by_walk (history t) R.

(** ** 6. With odd K and hmax = √t, the paper's results are true

    These are for any problem, any rule for ties and either selection. A1 and A2 give [few_near_optimal] with
    N l = max_j |I_j^l|, and give [rival] with ω = δ. *)

Definition paper_setting {M : Search} := odd_search /\ from_root Nat.sqrt.

(** For t = 3, see [lemma_1_at_3]. *)
Definition paper_lemma_1 : Claim := forall (M : Search) j x y delta N t h, paper_setting -> 1 <= t -> t <> 3 ->
  few_near_optimal j x y delta N (S h) -> h <= Nat.sqrt t -> Nat.sqrt t * sum N (S h) <= t -> expanded_by t (x h).

(** This is true of d = min(h(t), hmax(t) + 1), for any C and near-optimality dimension, since N l ≤ max_j C_j δ_j(l)^(−d_j). *)
Definition paper_depth (N : nat -> nat) t d := d <= Nat.sqrt t + 1 /\ Nat.sqrt t * sum N d < t.

Definition paper_theorem_1 : Claim := forall (M : Search) j x y delta N t d, paper_setting ->
  few_near_optimal j x y delta N d -> paper_depth N t d -> loss_within t j y (delta d).

(** The form of [rule_proved_epsilon]: ε ≤ Ψ + max_k ω_k(d). With ω = δ that is less than the paper's bound. *)
Definition paper_theorem_2 : Claim := forall (M : Search) j x y delta omega z psi N t d, paper_setting ->
  few_near_optimal j x y delta N d -> rival y omega (x d) = true -> (forall k, k < m -> y k ≼ z k ⊕ psi) ->
  paper_depth N t d -> within t (fun k => z k ⊕ psi) (fun k => omega k d).

(** ** 7. The problems f_j(x) = |x − o_j| on [0, 1], over the rationals *)

#[refine] Local Instance rationals : Numbers := { number := Q; at_most := Qle_bool; add := Qplus }.
Proof.
  - intros a b. rewrite !Qle_bool_iff. destruct (Qlt_le_dec a b); auto using Qlt_le_weak.
  - intros a b c. rewrite !Qle_bool_iff. apply Qle_trans.
  - intros a b c d. rewrite !Qle_bool_iff. apply Qplus_le_compat.
Defined.

Section Line.
  Variables (K : nat) (optima : list Q).
  Local Open Scope Q_scope.

  Definition in_domain x := 0 <= x <= 1.
  Definition f (x : Q) (j : nat) := Qabs (x - nth j optima 0).

  (** A cell at depth h is the interval from index / K^h to (index + 1) / K^h. *)
  Fixpoint index (c : cell) : Z := match c with [] => 0 | i :: parent => Z.of_nat K * index parent + Z.of_nat i end.
  Definition parts (h : nat) := inject_Z (Z.of_nat K ^ Z.of_nat h).
  Definition holds (c : cell) x := inject_Z (index c) <= x * parts (depth c) <= inject_Z (index c) + 1.
  Definition centre (c : cell) := (inject_Z (index c) + (1 # 2)) / parts (depth c).
  Definition radius (h : nat) := (1 # 2) / parts h.

  Definition line hmax start ties selection : Search :=
    Build_Search rationals K (length optima) (fun c => f (centre c)) hmax start ties selection.
End Line.

(** The hypotheses hold, with δ = ω = the radius and these counts, for any optima. Only the clock is left. *)
Definition line_counts (l : nat) := if l =? 0 then 1 else 2.

Definition line_loss : Claim := forall K optima hmax start ties selection t d j,
  let M := line K optima hmax start ties selection in
  2 <= K -> j < length optima -> in_domain (nth j optima 0%Q) -> @reaches M line_counts t d ->
  exists c, @evaluated M t c /\ (f optima (centre K c) j <= radius K d)%Q.

(** ε(t) ≤ e, and not only on the front. *)
Definition epsilon_at_most K optima (M : Search) t (e : Q) := forall x, in_domain x ->
  exists c, evaluated t c /\ forall j, j < length optima -> (f optima (centre K c) j <= f optima x j + e)%Q.

Definition line_epsilon : Claim := forall K optima hmax start ties t d, let M := line K optima hmax start ties Nd in
  2 <= K -> optima <> [] -> @reaches M line_counts t d -> epsilon_at_most K optima M t (radius K d).

(** With hmax = √t nothing is left: ε(t) ≤ 1 / (2 K^⌊√t / 3⌋). *)
Definition line_rate : Claim := forall K optima start ties t, 2 <= K -> optima <> [] ->
  epsilon_at_most K optima (line K optima (fun s => Nat.sqrt (1 + time s)) start ties Nd) t (radius K (Nat.sqrt t / 3)).

(** ** 8. With other limits on the depth, the paper's Lemma 1 and Theorems 1 and 2 are false

    They are stated for the problems above, with ℓ(x, y) = |x − y|, δ = the radius, s = 1 and d = 0. Where the paper
    can be read in two ways, the assumptions take the stronger reading, and the conclusions the weaker. *)

Record Case := { case_K : nat; case_optima : list Q; case_hmax : nat -> nat; case_C : Q; case_ties : Ties }.

Section Paper.
  Variable P : Case.
  Let K := case_K P. Let optima := case_optima P. Let H := case_hmax P. Let C := case_C P.
  Local Instance algorithm3 : Search := line K optima (fun s => H (1 + time s)) Root (case_ties P) Nd.
  Let f := f optima. Let delta := radius K.
  Let objective j := j < length optima.
  Let is_cell (c : cell) := In c (cells (depth c)).
  Local Open Scope Q_scope.
  Let rational (n : nat) := inject_Z (Z.of_nat n).

  Definition A1 := forall j x y, Qabs (f x j - f y j) <= Qabs (x - y).
  Definition A2 := (forall h, 0 < delta (S h) <= delta h) /\ (forall e, 0 < e -> exists h, delta h < e) /\
    forall c x, is_cell c -> holds K c x -> Qabs (x - centre K c) <= delta (depth c).
  Definition A3 := forall c x, is_cell c -> Qabs (x - centre K c) <= delta (depth c) -> holds K c x.
  (** Fewer than C disjoint balls of radius e have their centres within e of the minimum, even if the balls are open. *)
  Definition few_balls := forall j e centres, objective j -> 0 < e ->
    (forall a, In a centres -> in_domain a /\ f a j <= e) ->
    ForallOrdPairs (fun a b => ~ exists x, in_domain x /\ Qabs (x - a) < e /\ Qabs (x - b) < e) centres ->
    rational (length centres) < C.
  Definition assumptions := proper /\ Forall in_domain optima /\ A1 /\ A2 /\ A3 /\ few_balls.

  (** Each says what the paper claims for iteration t, of the tree after u iterations. The paper has u = t. *)
  Definition most_near_optimal l :=
    list_max (map (fun j => count (fun c => Qle_bool (f (centre K c) j) (delta l)) l) (seq 0 (length optima))).
  Definition lemma_1 (t u : nat) := forall h j, (h <= H t)%nat -> (H t * sum most_near_optimal (S h) <= t)%nat ->
    objective j -> exists c, expanded_by u c /\ (h <= depth c)%nat /\ holds K c (nth j optima 0).

  (** d = min(h(t), hmax(t) + 1). *)
  Definition stated_depth (t d : nat) := let suffices h := rational t <= rational (H t * S h) * C in
    exists h, suffices h /\ (forall l, (l < h)%nat -> ~ suffices l) /\ d = min h (H t + 1).
  Definition theorem_1 (t u : nat) := forall d j, stated_depth t d -> objective j ->
    exists c, evaluated u c /\ f (centre K c) j <= delta d.

  Definition pareto_optimal x := in_domain x /\
    forall z, in_domain z -> (forall j, objective j -> f z j <= f x j) -> forall j, objective j -> f x j <= f z j.
  (** Ψ ≤ psi. *)
  Definition conflict_at_most psi :=
    forall x, pareto_optimal x -> exists o, In o optima /\ forall j, objective j -> f o j <= f x j + psi.
  Definition theorem_2 (t u : nat) := forall d psi x, stated_depth t d -> conflict_at_most psi -> pareto_optimal x ->
    exists c, evaluated u c /\ forall j, objective j -> f (centre K c) j < f x j + psi + (1 + 2 * C) * delta d.
End Paper.

(** The assumptions hold, but the claim for iteration t is not met, nor by any iteration up to [until]. *)
Definition fails (claim : Case -> nat -> nat -> Prop) P t until :=
  assumptions P /\ forall u, u <= until -> ~ claim P t u.

(** The errata's cases: both optima at 0, hmax = ⌊t^(1/p)⌋ and C = 2, under either rule for ties. *)
Definition erratum K p ties := Build_Case K [0%Q; 0%Q] (fun t => least t (fun h => t <? S h ^ p)) 2%Q ties.

Definition lemma_1_cases : Claim := forall ties,
  (forall t, 625 <= t <= 628 -> fails lemma_1 (erratum 3 4 ties) t 628) /\ fails lemma_1 (erratum 3 3 ties) 8 8.
Definition theorem_1_cases : Claim := forall ties,
  (forall t, 625 <= t <= 628 -> fails theorem_1 (erratum 3 4 ties) t 628) /\ fails theorem_1 (erratum 3 3 ties) 27 27.
Definition theorem_2_cases : Claim := forall ties,
  (forall t, 625 <= t <= 628 -> fails theorem_2 (erratum 7 4 ties) t 628) /\ fails theorem_2 (erratum 7 3 ties) 27 27.

Definition as_published (claim : Case -> nat -> nat -> Prop) := forall P t, 1 <= t -> assumptions P -> claim P t t.
Definition lemma_1_is_false : Claim := ~ as_published lemma_1.
Definition theorem_1_is_false : Claim := ~ as_published theorem_1.
Definition theorem_2_is_false : Claim := ~ as_published theorem_2.

(** ** 9. The worst case: f(x) = x with dips *)

Section Dips.
  Variables (K : nat) (slope : Q) (dips : list (Q * Q)).
  Local Open Scope Q_scope.

  (** min(x, v + slope · |x − c|, …), with a term for each dip (c, v). Both objectives are this function. *)
  Definition dipped x := fold_right (fun '(c, v) rest => Qmin (v + slope * Qabs (x - c)) rest) x dips.
  Definition dipped_search H ties : Search :=
    Build_Search rationals K 2 (fun c => let y := dipped (centre K c) in fun _ => y)
      (fun s => H (1 + time s)%nat) Root ties Nd.

  (** The minimum is 0, at 0, and down to depth d the hypotheses of Theorem B hold with δ = the radius. *)
  Definition meets_hypotheses N d := dipped 0 == 0 /\ (forall x, in_domain x -> 0 <= dipped x) /\
    forall H ties, @few_near_optimal (dipped_search H ties) 0 (repeat 0%nat) (fun _ => 0) (radius K) N d.
End Dips.

(** With K = 3 and hmax = √t, min(x, 1/12 + |x − 1/2|) meets A1, and [line_counts] has the sum 1 + 2 ≤ 3. But the optimal
    cell at depth 1 is expanded only by iteration 4. A2 and A3 do not depend on f, and are as in section 8. *)
Definition lemma_1_at_3 : Claim := forall ties,
  let dips := [(1 # 2, 1 # 12)%Q] in let f := dipped 1 dips in let M := dipped_search 3 1 dips Nat.sqrt ties in
  (forall x y, Qabs (f x - f y) <= Qabs (x - y))%Q /\ meets_hypotheses 3 1 dips line_counts 2 /\
  ~ @expanded_by M 3 [0] /\ @expanded_by M 4 [0].

(** At each depth g from 1 to d, R g siblings of the cell at 0 get dips, with values of their own just under its own. *)
Definition sibling_dips K (R : nat -> nat) d := flat_map (fun g =>
  map (fun i => (centre K (i :: repeat 0 (g - 1)), (radius K g * (1 - inject_Z (Z.of_nat i) / parts K 2))%Q))
    (firstn (R g) (filter (fun i => negb (i =? K / 2)) (seq 1 (K - 1))))) (seq 1 d).

(** The hypotheses hold with N = R + 1, yet up to iteration t the loss is never as small as δ one depth past the walk. *)
Definition walk_is_attained K H R t := forall ties,
  let d := 1 + depth_by_schedule H R t in let dips := sibling_dips K R d in
  meets_hypotheses K (parts K d) dips (fun l => R l + 1) d /\
  forall u, u <= t -> let M := dipped_search K (parts K d) dips H ties in
    ~ @loss_within M u 0 (fun _ => 0%Q) (radius K (1 + depth_by_schedule H R u)).

Definition witness_cases : Claim :=
  walk_is_attained 3 Nat.sqrt (fun l => min l 1) 48 /\
  walk_is_attained 3 (fun t => least t (fun h => t <? S h ^ 3)) (fun l => l mod 2) 130 /\
  walk_is_attained 3 (fun t => t mod 7) (fun l => min l 1) 40 /\
  walk_is_attained 5 (fun t => Nat.sqrt (4 * t)) (fun l => min (2 * l) 3) 60.

(** ** 10. In the Euclidean norm, with odd K, the Pareto set never waits *)

Section Cube.
  (** [0, 1]^n is cut into K parts along one coordinate at a time, or along all at once. *)
  Variables (K n : nat) (all_at_once : bool).

  Definition children := if all_at_once then K ^ n else K.
  (** Which part of coordinate i a child of a cell at depth l takes, if that coordinate is cut there. *)
  Definition part l i child :=
    if all_at_once then Some ((child / K ^ (n - 1 - i)) mod K) else if l mod n =? i then Some child else None.

  (** Along coordinate i, the cell c is number [slot c i] of [slots c i]. *)
  Fixpoint slot (c : cell) i := match c with
    | [] => 0
    | child :: parent => match part (depth parent) i child with Some k => K * slot parent i + k | None => slot parent i end
    end.
  Fixpoint slots (c : cell) i := match c with
    | [] => 1
    | child :: parent => match part (depth parent) i child with Some _ => K * slots parent i | None => slots parent i end
    end.

  Local Open Scope Q_scope.
  Definition whole (k : nat) := inject_Z (Z.of_nat k).
  (** g 0 + … + g (k − 1). *)
  Fixpoint total (g : nat -> Q) k := match k with O => 0 | S k => total g k + g k end.

  Definition midpoint (c : cell) i := (whole (slot c i) + (1 # 2)) / whole (slots c i).
  Definition squared_distance (a b : nat -> Q) := total (fun i => (a i - b i) * (a i - b i)) n.

  (** Objective j rises strictly with the Euclidean distance from [optima j], as every positive power of that does. *)
  Definition bowls {M : Search} (optima : nat -> nat -> Q) := B = children /\ forall a b j, (j < m)%nat ->
    value a j ≼ value b j -> squared_distance (midpoint a) (optima j) <= squared_distance (midpoint b) (optima j).
  Definition in_hull {M : Search} (optima : nat -> nat -> Q) z := exists weight,
    (forall j, (j < m)%nat -> 0 <= weight j) /\ total weight m == 1 /\
    forall i, (i < n)%nat -> z i == total (fun j => weight j * optima j i) m.
  (** On each side, z is strictly inside c, unless c ends there with the domain. *)
  Definition clear_of_walls (c : cell) (z : nat -> Q) := forall i, (i < n)%nat ->
    (slot c i = O \/ whole (slot c i) < z i * whole (slots c i)) /\
    (S (slot c i) = slots c i \/ z i * whole (slots c i) < whole (slot c i) + 1).
End Cube.

Definition squares_are_bowls : Claim := forall K n all_at_once optima m hmax start ties selection,
  let squares c j := squared_distance n (midpoint K n all_at_once c) (optima j) in
  @bowls K n all_at_once (Build_Search rationals (children K n all_at_once) m squares hmax start ties selection) optima.

Definition bowls_have_rank_0 : Claim := forall (M : Search) K n all_at_once optima z c,
  1 <= n -> odd_search -> bowls K n all_at_once optima -> in_hull n optima z ->
  In c (cells (depth c)) -> clear_of_walls K n all_at_once c z -> rank c = 0.

(** So the chain of such a point keeps up with a walk that never waits. *)
Definition bowls_never_wait : Claim := forall (M : Search) K n all_at_once optima z x t,
  1 <= n -> odd_search -> selection = Nd \/ m = 1 -> bowls K n all_at_once optima -> in_hull n optima z ->
  chain x -> (forall l, clear_of_walls K n all_at_once (x l) z) ->
  evaluated t (x (depth_by_walk (history t) (fun _ => 0))).
