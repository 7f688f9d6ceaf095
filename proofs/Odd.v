(** With odd B, V only breaks ties, and the tree never ends a sweep. *)

From Mosoo Require Export Bounds.

Section Odd.
  Context {M : Search}.
  Hypothesis Odd : odd_search.
  Notation beats a b := (weakly_dominates (value a) (value b) = true).

  (** V holds only the middle children of the cells just expanded. *)
  Lemma carried_visited t : forall c, In c (carried t) -> In c (visited t).
  Proof.
    induction t as [|t IH]; intros c; unfold carried; [now destruct (goes_on 0)|].
    destruct (step_cases (S t)) as [(-> & _ & _ & L)|(-> & _)]; [|easy].
    change (kept (run (S t))) with (map (descend (expanded (run (S t)))) (chosen t)).
    intros (p & <- & Hp)%in_map_iff.
    assert (Q : In p (expanded (run (S t)))) by (apply in_expanded; destruct (chosen_from _ _ Hp); auto).
    destruct (descend_cases (expanded (run (S t))) p) as [(O & _ & ->)|[[E|] _]]; [|destruct Odd; congruence|easy].
    apply in_visited. split; [apply in_leaves_S; eauto 7 using middle_lt|].
    apply expanded_leaf in Q. cbn [length]. lia.
  Qed.

  Lemma in_candidates t c : In c (candidates t) <-> In c (visited t).
  Proof. unfold candidates. rewrite in_app_iff, filter_In, among_true. pose proof (carried_visited t c). tauto. Qed.

  Lemma expanded_select t c : In c (expanded (run (S t))) <-> In c (select (candidates t)).
  Proof.
    rewrite in_expanded. split; [intros [V H]; now rewrite <- (chosen_select t c V)|].
    intros H. assert (V : In c (visited t)) by now apply in_candidates, select_incl.
    now rewrite (chosen_select t c V).
  Qed.

  Lemma expands_as_good t c j : In c (visited t) -> j < m ->
    exists b, In b (expanded (run (S t))) /\ value b j ≼ value c j.
  Proof. intros V%in_candidates Hj. setoid_rewrite expanded_select. now apply select_covers. Qed.

  Lemma expands_dominating t c : selection = Nd \/ m = 1 -> In c (visited t) ->
    exists b, In b (expanded (run (S t))) /\ beats b c.
  Proof.
    intros [Sel|One] V.
    - setoid_rewrite expanded_select. unfold select. rewrite Sel. now apply nd_covers, in_candidates.
    - destruct (expands_as_good t c 0 V) as (b & Q & L); [lia|]. exists b. split; [easy|].
      apply weakly_true. intros j Hj. now replace j with 0 by lia.
  Qed.

  Lemma height_attained t : exists c, In c (leaves (run t)) /\ depth c = height (run t).
  Proof.
    destruct (has_leaf t (proj1 Odd)) as [a Ha].
    destruct (has_least (fun a b : cell => depth b <= depth a)) with (3 := Ha) as (c & Hc & Deepest); try lia.
    exists c. split; [easy|]. apply Nat.le_antisymm; [now apply height_ge|].
    now apply list_max_le, Forall_map, Forall_forall.
  Qed.

  Lemma tree_is_deeper t : level (run (S t)) < height (run (S t)).
  Proof.
    destruct (height_attained t) as (c & Leaf & D). pose proof (shallowest_le _ _ Leaf). pose proof (opening_le t).
    destruct Odd as [[HB Hm] _], (Nat.eq_dec (depth c) (level (run (S t)))).
    - destruct (expands_as_good t c 0) as (b & Q & _); [now apply in_visited|easy|].
      destruct (expanded_leaf _ _ Q) as [_ <-]. apply (height_ge _ (0 :: b)), in_leaves_S.
      right. exists 0, b. repeat split; [lia|easy].
    - enough (depth c <= height (run (S t))) by (destruct (step_cases t); lia).
      apply height_ge, in_leaves_S. left. split; [easy|]. now intros [_ E]%expanded_leaf.
  Qed.
End Odd.

Theorem lemma_V : Statements.lemma_V.
Proof.
  intros M t Odd Sel P Q. subst Q. assert (InP : forall c, P c <-> In c (candidates t)).
  { intros c. now rewrite in_candidates, in_visited. }
  assert (Front : forall c, In c (undominated (candidates t)) <->
    P c /\ forall b, P b -> dominates (value b) (value c) = false).
  { intros c. unfold undominated. rewrite filter_In, negb_true_iff, any_false. now setoid_rewrite InP. }
  split; [|split].
  - now intros c [H%Front _]%(expanded_select Odd)%select_in_nd%in_nd.
  - intros c V%in_visited. now apply expands_dominating.
  - intros T c Pc Best. assert (U : In c (undominated (candidates t))) by now apply Front.
    assert (N : In c (nd (candidates t))).
    { apply in_nd. split; [easy|]. unfold break_tie. rewrite T. apply filter_In. auto using weakly_refl. }
    apply expanded_select; [easy|]. unfold select. destruct selection; [easy|]. destruct Sel as [|One]; [easy|].
    apply in_flat_map. exists 0. split; [apply in_seq; lia|]. unfold minimisers, break_tie. rewrite T.
    apply filter_In. split; [easy|]. apply all_true. intros b [[Hb _]%in_undominated _]%in_nd.
    destruct (order_total (value c 0) (value b 0)); [easy|]. apply in_undominated in U as [_ U].
    apply (proj1 (weakly_true _ _)); [apply U, weakly_true; [easy|]|lia]. intros j Hj. now replace j with 0 by lia.
Qed.

Theorem sweeps_run_to_hmax : Statements.sweeps_run_to_hmax.
Proof.
  intros M [|t] Odd Ht; [lia|]. pose proof (tree_is_deeper Odd t). fold (limits (S (S t))).
  destruct (step_cases (S t)), (Nat.ltb_spec (level (run (S t))) (limits (S (S t)))); lia.
Qed.

Lemma schedule_S H t : 1 <= t -> schedule H (S t) = if schedule H t <? H (S t) then S (schedule H t) else 0.
Proof. now destruct t. Qed.

Theorem follows_schedule : Statements.follows_schedule.
Proof.
  intros M H t Odd [FromRoot Limit]. induction t as [|t IH]; [easy|].
  assert (opening t = 0) by (unfold opening; now rewrite FromRoot).
  assert (limits (S t) = H (S t)) by (change (limits (S t)) with (hmax (run t)); now rewrite Limit, time_run).
  destruct t as [|t]; [destruct (step_cases 0); change (height (run 0)) with 0 in *; cbn [schedule]; lia|].
  rewrite schedule_S, <- IH by lia. pose proof (tree_is_deeper Odd t).
  destruct (step_cases (S t)), (Nat.ltb_spec (level (run (S t))) (H (S (S t)))); lia.
Qed.
