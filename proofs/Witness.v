(** The problems with dips, checked by computation. *)

From Coq Require Import Qminmax.
From Mosoo Require Export Refute.

Lemma schedule_walk_rises H R u v : u <= v -> depth_by_schedule H R u <= depth_by_schedule H R v.
Proof.
  induction 1 as [|v _ IH]; [easy|]. apply (Nat.le_trans _ _ _ IH). unfold depth_by_schedule.
  rewrite seq_S, fold_left_app. destruct (fold_left _ (seq 1 v) _) as [d w]. cbn [fold_left]. unfold walk_step.
  cbn [andb]. destruct (_ =? d), (w <? R d); simpl; lia.
Qed.

(** Whether the states up to t all pass a test, in one pass. *)
Fixpoint run_passes {M : Search} (test : state -> bool) t := match t with
  | 0 => (run 0, true)
  | S t => let (s, passed) := run_passes test t in let s := step s in (s, passed && test s)
  end.

Lemma run_passes_true {M : Search} test t : fst (run_passes test t) = run t /\
  (snd (run_passes test t) = true -> forall u, 1 <= u <= t -> test (run u) = true).
Proof.
  induction t as [|t [E IH]]; [split; [easy|lia]|]. cbn [run_passes]. destruct (run_passes test t) as [s passed].
  cbn [fst snd] in *. subst s. split; [easy|]. intros [Before Now]%andb_true_iff u Hu.
  destruct (Nat.eq_dec u (S t)) as [->|]; [easy|apply IH; [easy|lia]].
Qed.

Section Dips.
  Variables (K : nat) (slope : Q) (dips : list (Q * Q)).
  Let search := dipped_search K slope dips.
  Let f := dipped slope dips.

  Definition checks_hypotheses N d := let M := search (fun _ => 0) First in
    let near := @near_optimal M 0 (fun _ => 0%Q) (radius K) in
    (2 <=? K) && Qeq_bool (f 0) 0 && Qle_bool 0 slope && all (fun dip => Qle_bool 0 (snd dip)) dips &&
    all (fun l => near (repeat 0 l)) (seq 0 (S d)) && all (fun l => @count M near l <=? N l) (seq 0 d).

  Lemma hypotheses_checked N d : checks_hypotheses N d = true -> meets_hypotheses K slope dips N d.
  Proof.
    unfold checks_hypotheses. rewrite !andb_true_iff, !all_true, Nat.leb_le, Qeq_bool_iff, Qle_bool_iff.
    intros [[[[[HK Zero] Slope] Floors] Near] Few]. split; [easy|]. split.
    - intros x [Hx _]. clear - Hx Slope Floors. induction dips as [|[c v] rest IH]; [easy|].
      apply Q.min_glb; [|auto with datatypes]. specialize (Floors (c, v) (in_eq _ _)). apply Qle_bool_iff in Floors.
      pose proof (Qabs_nonneg (x - c)). cbn [snd] in Floors. nra.
    - intros H ties. split; [simpl; lia|]. split; [|split; [|split]].
      + split; [easy|]. exists 0. split; [simpl; lia|easy].
      + intros l g [L _]. now apply Qle_bool_iff, radius_shrinks.
      + intros l Hl. apply Near, in_seq. lia.
      + intros l Hl. apply Nat.leb_le, Few, in_seq. lia.
  Qed.

  (** Each point, when it is evaluated, has a loss above δ one depth past the walk. *)
  Definition checks_loss H R ties t :=
    let is_poor u c := below (radius K (1 + depth_by_schedule H R u)) (f (centre K c)) in
    let children := flat_map (fun c => map (fun i => i :: c) (seq 0 K)) in
    (2 <=? K) && is_poor 0 [] && snd (@run_passes (search H ties) (fun s => all (is_poor (time s)) (children (expanded s))) t).

  Lemma loss_checked H R ties t u : checks_loss H R ties t = true -> u <= t ->
    ~ @loss_within (search H ties) u 0 (fun _ => 0%Q) (radius K (1 + depth_by_schedule H R u)).
  Proof.
    intros [[HK%Nat.leb_le Root]%andb_true_iff Later]%andb_true_iff Hu (c & E & Close%Qle_bool_iff).
    assert (exists v, v <= u /\ below (radius K (1 + depth_by_schedule H R v)) (f (centre K c)) = true)
      as (v & L%(schedule_walk_rises H R)%le_n_S%(radius_shrinks K HK) & Poor%below_true).
    { destruct c as [|i p]; [exists 0; split; [lia|exact Root]|]. destruct E as (Hi & [|v] & Hv & Q); [easy|].
      exists (S v). split; [easy|]. apply run_passes_true with (u := S v) in Later; [|lia].
      rewrite time_run, all_true in Later. apply Later, in_children. exists i, p. rewrite in_seq. auto with arith. }
    change (f (centre K c) <= 0 + radius K (1 + depth_by_schedule H R u))%Q in Close. cbn [Nat.add] in *. lra.
  Qed.
End Dips.

Lemma attained_checked K H R t :
  (let d := 1 + depth_by_schedule H R t in let dips := sibling_dips K R d in
   checks_hypotheses K (parts K d) dips (fun l => R l + 1) d &&
   all (fun ties => checks_loss K (parts K d) dips H R ties t) [First; All]) = true -> walk_is_attained K H R t.
Proof.
  intros [Meets%hypotheses_checked Each]%andb_true_iff ties. split; [easy|]. intros u. apply loss_checked.
  rewrite all_true in Each. apply Each. destruct ties; simpl; auto.
Qed.

Theorem witness_cases : Statements.witness_cases.
Proof. repeat apply conj; apply attained_checked; compute_it. Qed.

Theorem lemma_1_at_3 : Statements.lemma_1_at_3.
Proof.
  intros ties dips f M. split; [|split; [now apply hypotheses_checked|]].
  - intros x y. unfold f, dipped, dips, fold_right.
    destruct (Q.min_spec ((1 # 12) + 1 * Qabs (x - (1 # 2))) x) as [[? ->]|[? ->]],
      (Q.min_spec ((1 # 12) + 1 * Qabs (y - (1 # 2))) y) as [[? ->]|[? ->]]; split_abs; lra.
  - rewrite <- !in_interior, <- among_false, <- among_true. now destruct ties.
Qed.
