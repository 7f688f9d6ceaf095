(** Tests that refute a claim of the paper on a given case by computation. The files that
    [mosoo falsify --coq] writes use them too. *)

From Mosoo Require Export Line.
Open Scope Q_scope.

Definition below (a b : Q) := negb (Qle_bool b a).

Lemma below_true a b : below a b = true <-> a < b.
Proof. unfold below. rewrite negb_true_iff, <- not_true_iff_false, Qle_bool_iff. split; intros; lra. Qed.

Definition rational (n : nat) := inject_Z (Z.of_nat n).

Section Refute.
  Variable P : Case.
  Let K := case_K P. Let optima := case_optima P. Let H := case_hmax P. Let C := case_C P.
  Let M := algorithm3 P.

  (** One ball fits beside an optimum at an end of the domain, and two around any other. *)
  Definition fair_optimum o :=
    Qle_bool 0 o && Qle_bool o 1 && (below 2 C || below 1 C && (Qle_bool o 0 || Qle_bool 1 o)).
  Definition fair := (2 <=? K) && (1 <=? length optima) && all fair_optimum optima.

  Lemma fair_optimum_true o : fair_optimum o = true -> in_domain o /\ (2 < C \/ 1 < C /\ (o <= 0 \/ 1 <= o)).
  Proof.
    unfold fair_optimum.
    now rewrite !andb_true_iff, orb_true_iff, andb_true_iff, orb_true_iff, !below_true, !Qle_bool_iff.
  Qed.

  Lemma apart a b e : in_domain a -> in_domain b -> ~ (exists x, in_domain x /\ Qabs (x - a) < e /\ Qabs (x - b) < e) ->
    a + 2 * e <= b \/ b + 2 * e <= a.
  Proof.
    intros Ha Hb N. destruct (Qlt_le_dec (Qabs (a - b)) (2 * e)); [|abs_lra].
    destruct N. exists ((1 # 2) * (a + b)). abs_lra.
  Qed.

  Lemma fair_assumptions : fair = true -> assumptions P.
  Proof.
    unfold fair. rewrite !andb_true_iff, !Nat.leb_le, all_true. intros [[HK Hm] Fair].
    split; [easy|]. split; [apply Forall_forall; now intros o Ho%Fair%fair_optimum_true|].
    split; [intros j x y; abs_lra|]. split; [|split].
    - split; [now apply radius_S|]. split; [now apply radius_vanishes|]. intros c x _. now apply holds_near.
    - intros c x _. now apply holds_near.
    - intros j e centres Hj He Near Disjoint. fold optima C in Near |- *. unfold f in Near.
      apply (nth_In optima 0), Fair, fair_optimum_true in Hj. set (o := nth j optima 0) in *. clearbody o.
      apply Forall_forall in Near.
      destruct centres as [|a [|b [|c rest]]]; [change (0 < C); lra|change (1 < C); lra| |];
        repeat match goal with
          | F : ForallOrdPairs _ (_ :: _) |- _ => inversion_clear F
          | F : Forall _ (_ :: _) |- _ => inversion_clear F
          end;
        repeat match goal with N : ~ _ |- _ => apply apart in N; [|tauto..] end;
        rewrite !Qabs_Qle_condition in *; unfold in_domain in *; [change (2 < C)|exfalso]; lra.
  Qed.

  (** Below, [inner] is the list of the expanded cells. *)
  Definition centres (inner : list cell) :=
    map (centre K) ([] :: flat_map (fun c => map (fun i => i :: c) (seq 0 K)) inner).

  Lemma in_centres u until c : (u <= until)%nat -> @evaluated M u c -> In (centre K c) (centres (@interior M until)).
  Proof.
    intros L E%(evaluated_mono _ _ _ L). apply in_map. destruct c as [|i p], E; [now left|right].
    apply in_children. exists i, p. rewrite in_seq, in_interior. now repeat split; [lia|..].
  Qed.

  Definition breaks_lemma_1 t inner :=
    let h := (least (S (H t)) (fun h => t <? H t * sum (most_near_optimal P) (S h)) - 1)%nat in
    (H t * sum (most_near_optimal P) (S h) <=? t) && any (fun o =>
      all (fun c => (depth c <? h) || below (radius K (depth c)) (Qabs (o - centre K c))) inner) optima.

  Lemma refute_lemma_1 t until : fair && breaks_lemma_1 t (@interior M until) = true -> fails lemma_1 P t until.
  Proof.
    intros [A%fair_assumptions [Sum%Nat.leb_le (o & (j & Hj & <-)%(In_nth _ _ 0) &
      Missed)%any_true]%andb_true_iff]%andb_true_iff.
    split; [easy|]. intros u Hu Claim. edestruct Claim as (c & Ec & D & Holds); [|exact Sum|exact Hj|].
    - apply Nat.le_sub_le_add_l, least_spec.
    - apply holds_near in Holds; [|apply A]. rewrite all_true in Missed.
      apply (expanded_by_mono _ _ _ Hu), in_interior, Missed, orb_true_iff in Ec.
      destruct Ec as [?%Nat.ltb_lt|Far%below_true]; [lia|now apply Qlt_not_le in Far].
  Qed.

  Definition suffices t h := Qle_bool (rational t) (rational (H t * S h) * C).
  Definition stated t := least t (suffices t).
  Definition delta t := radius K (min (stated t) (H t + 1)).

  Lemma stated_true t : suffices t (stated t) = true -> stated_depth P t (min (stated t) (H t + 1)).
  Proof.
    intros S%Qle_bool_iff. exists (stated t). repeat split; [easy|].
    intros l L%least_spec E%Qle_bool_iff. now apply (eq_true_false_abs (suffices t l)).
  Qed.

  Definition breaks_theorem_1 t inner := let found := centres inner in let bound := delta t in
    suffices t (stated t) && any (fun o => all (fun z => below bound (Qabs (z - o))) found) optima.

  Lemma refute_theorem_1 t until : fair && breaks_theorem_1 t (@interior M until) = true -> fails theorem_1 P t until.
  Proof.
    intros [A%fair_assumptions [S%stated_true (o & (j & Hj & <-)%(In_nth _ _ 0) &
      Far)%any_true]%andb_true_iff]%andb_true_iff.
    split; [easy|]. intros u Hu Claim. destruct (Claim _ j S Hj) as (c & Ec%(in_centres _ _ _ Hu) & Close).
    rewrite all_true in Far. now apply Far, below_true, Qlt_not_le in Ec.
  Qed.

  (** The Pareto optimal points are those between two optima. *)
  Definition between x := any (fun a => Qle_bool a x) optima && any (Qle_bool x) optima.

  Lemma between_true x : between x = true <-> (exists a, In a optima /\ a <= x) /\ exists b, In b optima /\ x <= b.
  Proof. unfold between. rewrite andb_true_iff, !any_true. now setoid_rewrite Qle_bool_iff. Qed.

  Lemma by_optima (R : Q -> Prop) :
    (forall j, (j < length optima)%nat -> R (nth j optima 0)) <-> forall o, In o optima -> R o.
  Proof. split; [intros A o (j & Hj & <-)%(In_nth _ _ 0)|]; auto using nth_In. Qed.

  Lemma pareto_between x : assumptions P -> pareto_optimal P x <-> between x = true.
  Proof.
    intros ([_ Hm] & Domain & _). rewrite Forall_forall in Domain. fold optima in Domain. rewrite between_true. split.
    - intros [Hx Optimal].
      destruct (flanked optima x) as (z & Hz & Better & Left & Right);
        [intros E; simpl in Hm; fold optima in Hm; now rewrite E in Hm|easy|].
      assert (Same : forall o, In o optima -> Qabs (x - o) <= Qabs (z - o)).
      { apply (by_optima (fun o => Qabs (x - o) <= Qabs (z - o))), (Optimal z Hz).
        now apply (by_optima (fun o => Qabs (z - o) <= Qabs (x - o))). }
      pose proof (nth_In optima 0 Hm) as Ho. pose proof (Domain _ Ho) as Do. set (o := nth 0 optima 0) in *.
      assert (exists a, In a optima /\ a <= z) as
        (a & Ia & ?) by (destruct Left; [exists o; split; [easy|abs_lra]|easy]).
      assert (exists b, In b optima /\ z <= b) as
        (b & Ib & ?) by (destruct Right; [exists o; split; [easy|abs_lra]|easy]).
      pose proof (Same a Ia). pose proof (Same b Ib). clear Left Right.
      split; [exists a|exists b]; split; auto; abs_lra.
    - intros [(a & Ia & ?) (b & Ib & ?)]. pose proof (Domain a Ia). pose proof (Domain b Ib). split; [abs_lra|].
      intros z _ Better j _. pose proof (proj1 (by_optima (fun o => Qabs (z - o) <= Qabs (x - o))) Better) as Both.
      pose proof (Both a Ia). pose proof (Both b Ib). clear Better.
      assert (E : z == x) by abs_lra. unfold f. rewrite E. apply Qle_refl.
  Qed.

  (** Each optimum but the last has another within 2 psi after it. *)
  Definition close_optima psi := Qle_bool 0 psi &&
    all (fun a => all (fun b => Qle_bool b a) optima || any (fun b =>
      below a b && Qle_bool b (a + 2 * psi)) optima) optima.

  Lemma close_optima_true psi : assumptions P -> close_optima psi = true -> conflict_at_most P psi.
  Proof.
    intros A [Psi%Qle_bool_iff Close]%andb_true_iff x [(p & Ip & Lp) (q & Iq & Lq)]%(pareto_between x A)%between_true.
    enough (exists o, In o optima /\ Qabs (o - x) <= psi) as
      (o & Io & Near) by (exists o; split; [easy|]; intros j _; abs_lra).
    destruct (has_least (fun a b => b <= a)) with (l := filter (fun a => Qle_bool a x) optima) (x := p)
      as (a & [Ia La%Qle_bool_iff]%filter_In & Last); [intros; lra..|now rewrite filter_In, Qle_bool_iff|].
    rewrite all_true in Close. specialize (Close a Ia). rewrite orb_true_iff, all_true, any_true in Close.
    destruct Close as [Top|(b & Ib & [Lab%below_true Lb%Qle_bool_iff]%andb_true_iff)].
    - exists a. apply Top, Qle_bool_iff in Iq. split; [easy|abs_lra].
    - specialize (Last b). rewrite filter_In, Qle_bool_iff in Last.
      assert (~ b <= x) by (intros L; specialize (Last (conj Ib L)); lra).
      clear Last. destruct (Qlt_le_dec (a + psi) x); [exists b|exists a]; (split; [easy|abs_lra]).
  Qed.

  (** If some Pareto optimal point is at least e from all that were found, the first such is an optimum or is e
      past one of them. *)
  Definition breaks_theorem_2 psi t inner := let found := centres inner in let e := psi + (1 + 2 * C) * delta t in
    suffices t (stated t) && close_optima psi &&
    any (fun x => if between x then all (fun z =>
      Qle_bool e (Qabs (z - x))) found else false) (optima ++ map (Qplus e) found).

  Lemma refute_theorem_2 psi t until :
    fair && breaks_theorem_2 psi t (@interior M until) = true -> fails theorem_2 P t until.
  Proof.
    intros [A%fair_assumptions [[S%stated_true Psi]%andb_true_iff (x & _ & Far)%any_true]%andb_true_iff]%andb_true_iff.
    split; [easy|]. intros u Hu Claim. destruct (between x) eqn:Hx; [|easy].
    destruct (Claim _ psi x S) as (c & Ec%(in_centres _ _ _ Hu) & Close);
      [now apply close_optima_true|now apply pareto_between|].
    rewrite all_true in Far. apply Far, Qle_bool_iff in Ec. apply between_true in Hx as [(a & Ia & ?) (b & Ib & ?)].
    set (slack := (1 + 2 * C) * delta t) in *.
    pose proof (proj1 (by_optima (fun o => Qabs (centre K c - o) < Qabs (x - o) + psi + slack)) Close) as Both.
    pose proof (Both a Ia). pose proof (Both b Ib). clear Close Far. abs_lra.
  Qed.
End Refute.

Close Scope Q_scope.

(** Closes a goal [test = true]. The kernel does the computation once, at [Qed]. *)
Ltac compute_it := vm_cast_no_check (eq_refl true).
