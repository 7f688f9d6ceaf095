(** Theorem W, and how far the walk gets. *)

From Mosoo Require Export Due.

Section Walk.
  Context {M : Search}.
  Variable R : nat -> nat.

  Definition walker t := fold_left (fun w s => walk_step R w (time s =? 1 + began s) (level s)) (history t) (0, 0).

  Lemma walker_S t : walker (S t) = walk_step R (walker t) (t =? began (run (S t))) (level (run (S t))).
  Proof. unfold walker. rewrite history_S, fold_left_app. cbn [fold_left]. now rewrite time_run. Qed.

  (** The jump at the start of a sweep takes (d, w) to (e, v). Then the walk stands, waits or advances. *)
  Lemma walker_cases t d w d' w' : walker t = (d, w) -> walker (S t) = (d', w') -> let h := level (run (S t)) in
    exists e v, (began (run (S t)) = t /\ d < h /\ e = h /\ v = 0 \/ (began (run (S t)) <> t \/ h <= d) /\ e = d /\ v = w) /\
      (h <> e /\ d' = e /\ w' = v \/ h = e /\ v < R e /\ d' = e /\ w' = S v \/ h = e /\ R e <= v /\ d' = S e /\ w' = 0).
  Proof.
    rewrite walker_S. intros -> E h. fold h in E. unfold walk_step in E. cbn [fst] in E.
    destruct (if _ && _ then _ else _) as [e v] eqn:Jump in E. exists e, v. split.
    - destruct (Nat.eqb_spec t (began (run (S t)))), (Nat.ltb_spec d h); cbn [andb] in Jump;
        apply pair_equal_spec in Jump; lia.
    - destruct (Nat.eqb_spec h e), (Nat.ltb_spec v (R e)); apply pair_equal_spec in E; lia.
  Qed.

  Section Chain.
    (** [pool l] lists x l and the cells that may be expanded in its place. *)
    Variables (x : nat -> cell) (pool : nat -> list cell) (deepest : nat).
    Hypothesis Hx : chain x.
    Hypothesis member : forall l, l < deepest -> In (x l) (pool l).
    Hypothesis few : forall l, l < deepest -> length (pool l) <= R l + 1.
    Hypothesis spends : forall t l, l < deepest -> In (x l) (visited t) ->
      exists b, expanded_in_sweep (S t) b /\ In b (pool l).

    Lemma chain_evaluated t l g : l <= g -> evaluated t (x g) -> evaluated t (x l).
    Proof. induction 1 as [|g]; [easy|]. destruct (proj2 Hx g) as (i & _ & ->). intros [_ E%tree]. auto. Qed.

    Lemma chain_child t l : expanded_by t (x l) <-> evaluated t (x (S l)).
    Proof. destruct (proj2 Hx l) as (i & Hi & ->). simpl. tauto. Qed.

    Lemma above_leaves t l : l <= shallowest (run t) -> evaluated t (x l).
    Proof.
      destruct (chain_leaf x Hx t) as (g & Leaf). pose proof (shallowest_le _ _ Leaf) as D.
      rewrite (chain_depth x Hx) in D. intros L. apply (chain_evaluated t l g); [lia|now apply in_leaves].
    Qed.

    (** The chain is ahead of the walk, or is level with it and has been passed over for as many cells. *)
    Let keeps_up t d w := evaluated t (x d) /\ (~ expanded_by t (x d) -> used_up (pool d) d t w).

    Lemma arrives t d : evaluated t (x d) -> keeps_up t d 0.
    Proof. split; auto using none_used. Qed.

    Lemma stands t d w : keeps_up t d w -> keeps_up (S t) d w.
    Proof. intros [E Passed]. split; eauto 7 using evaluated_mono, still_used, expanded_by_mono. Qed.

    Lemma waits t w : let d := level (run (S t)) in d < deepest -> keeps_up t d w -> keeps_up (S t) d (S w).
    Proof.
      intros d Hd [E Passed]. split; [eauto using evaluated_mono|]. intros N.
      assert (Before : ~ expanded_by t (x d)) by eauto using expanded_by_mono.
      destruct (spends t d Hd) as (b & Q & T); [now rewrite in_visited, in_leaves, chain_depth|].
      apply (one_more_used _ _ _ b); auto.
    Qed.

    Lemma advances t d w : d < deepest -> R d < w -> keeps_up t d w -> keeps_up t (S d) 0.
    Proof.
      intros Hd Long [_ Passed]. apply arrives, chain_child. destruct (expanded_dec t (x d)) as [|N]; [easy|].
      pose proof (few_used _ _ _ _ _ (Passed N) (member d Hd) N). specialize (few d Hd). lia.
    Qed.

    Lemma done_or_keeps_up t d w : keeps_up t d w -> evaluated t (x deepest) \/ d < deepest /\ keeps_up t d w.
    Proof. intros K. destruct (le_lt_dec deepest d); [left; now apply (chain_evaluated t _ d), K|auto]. Qed.

    Lemma chain_keeps_up t : forall d w, walker t = (d, w) -> evaluated t (x deepest) \/ d < deepest /\ keeps_up t d w.
    Proof.
      induction t as [|t IH]; intros d' w' Now.
      { injection Now as <- <-. apply done_or_keeps_up, arrives. now rewrite (proj1 Hx). }
      destruct (walker t) as [d w] eqn:Before. destruct (walker_cases t _ _ _ _ Before Now) as (e & v & Jump & Move).
      assert (evaluated t (x deepest) \/ e < deepest /\ keeps_up t e v) as [|[He K]]; [|eauto using evaluated_mono|].
      { destruct Jump as [(Begins & _ & -> & ->)|(_ & -> & ->)]; [|now apply IH].
        apply done_or_keeps_up, arrives, above_leaves. pose proof (opening_le t). pose proof (level_in_sweep (S t)) as L.
        rewrite Begins in L. lia. }
      apply done_or_keeps_up.
      destruct Move as [(_ & -> & ->)|[(<- & _ & -> & ->)|(<- & Long & -> & ->)]]; auto using stands, waits.
      apply (advances _ _ (S v)); [lia..|now apply waits].
    Qed.

    Lemma walk_evaluated t : deepest <= depth_by_walk (history t) R -> evaluated t (x deepest).
    Proof.
      change (depth_by_walk _ R) with (fst (walker t)). destruct (walker t) as [d w] eqn:E. cbn [fst].
      destruct (chain_keeps_up t d w E); [easy|lia].
    Qed.
  End Chain.

  (** The iterations up to t that are the first of their sweep at depth h or more. *)
  Definition arrives_at h s := (level s =? h) || (time s =? 1 + began s) && (h <? level s).
  Definition arrivals t h := filter (arrives_at h) (history t).

  Lemma arrives_true h t : arrives_at h (run (S t)) = true <->
    level (run (S t)) = h \/ t = began (run (S t)) /\ h < level (run (S t)).
  Proof. unfold arrives_at. rewrite orb_true_iff, andb_true_iff, !Nat.eqb_eq, Nat.ltb_lt, time_run. lia. Qed.

  Lemma sum_mono a b : a <= b -> sum R a <= sum R b.
  Proof. induction 1; [easy|]. rewrite sum_S. lia. Qed.

  (** Until the walk passes h, it has waited once for each arrival, and once more if the current sweep has left it behind. *)
  Lemma waited_enough h t : forall d w, walker t = (d, w) -> d <= h -> w <= R d /\
    length (arrivals t h) <= sum R d + w /\
    (1 <= t -> d <= level (run t) < h -> length (arrivals t h) < sum R d + w).
  Proof.
    induction t as [|t IH]; intros d' w' Now Hd; [injection Now as <- <-; cbn; lia|].
    destruct (walker t) as [d w] eqn:Before. destruct (walker_cases t _ _ _ _ Before Now) as (e & v & Jump & Move).
    destruct (IH d w) as (Short & Paid & Ahead); [easy|lia|]. clear IH Before Now.
    assert (Next : began (run (S t)) = t \/ began (run (S t)) <> t /\ 1 <= t /\ level (run (S t)) = S (level (run t))).
    { pose proof (began_lt (S t)). destruct (step_cases t); lia. }
    assert (Jumped : v <= R e /\ sum R d + w <= sum R e + v).
    { destruct Jump as [(_ & L & -> & ->)|(_ & -> & ->)]; [|lia]. apply sum_mono in L. rewrite sum_S in L. lia. }
    unfold arrivals in *. rewrite history_S, filter_app, app_length. cbn [filter]. pose proof (arrives_true h t) as A.
    destruct Move as [(? & -> & ->)|[(? & ? & -> & ->)|(? & ? & -> & ->)]]; rewrite ?sum_S;
      (destruct (arrives_at h (run (S t))); [apply proj1 in A; specialize (A eq_refl)|]; cbn [length]; lia).
  Qed.

  Lemma walk_by_arrivals t h : sum R (S h) < length (arrivals t h) -> h < depth_by_walk (history t) R.
  Proof.
    change (depth_by_walk _ R) with (fst (walker t)). destruct (walker t) as [d w] eqn:E. cbn [fst]. intros Many.
    apply Nat.nle_gt. intros L. pose proof (waited_enough h t d w E L). apply le_n_S, sum_mono in L.
    rewrite sum_S in L. lia.
  Qed.

  Lemma walk_by_visits t h : sum R (S h) < visits (history t) h -> h < depth_by_walk (history t) R.
  Proof.
    intros Many. apply walk_by_arrivals, (Nat.lt_le_trans _ _ _ Many). clear Many. unfold visits, arrivals, arrives_at.
    induction (history t) as [|s l IH]; [easy|]. cbn [filter].
    destruct (level s =? h), (_ && _); cbn [orb length]; lia.
  Qed.
End Walk.

(** Under either selection, the optimal cell waits only for cells that are near-optimal too. *)
Lemma optimal_by_walk {M : Search} j x y delta N t d : odd_search -> few_near_optimal j x y delta N d ->
  d <= depth_by_walk (history t) (fun l => N l - 1) -> evaluated t (x d).
Proof.
  intros Odd (Hj & Hx & _ & Near & Few).
  apply (walk_evaluated _ x (fun l => filter (near_optimal j y delta) (cells l)) d Hx).
  - intros l Hl. apply filter_In. auto using chain_cell with arith.
  - intros l L%Few. unfold count in L. lia.
  - intros u l Hl V. destruct (expands_as_good Odd u _ j V Hj) as (b & Q & L). exists b.
    apply in_visited in V as [_ D]. rewrite (chain_depth x Hx) in D. destruct (just_expanded _ _ Q) as [Sweep C].
    rewrite <- D in C. split; [easy|]. apply filter_In. split; [easy|]. apply (order_trans _ _ _ L).
    replace (depth b) with (depth (x l)) by now rewrite (cells_depth _ _ C), chain_depth. apply Near. lia.
Qed.

Theorem rule_sharp : Statements.rule_sharp.
Proof.
  intros M x R t HP Sel Hx d Ranks g Hg. apply (walk_evaluated R x (fun l => no_worse (x l)) g Hx); [| | |easy].
  - intros l _. apply no_worse_self. rewrite (chain_depth x Hx). now apply chain_cell.
  - intros l Hl. specialize (Ranks l). rewrite rank_no_worse in Ranks. lia.
  - intros u l _. now apply passed_over.
Qed.

Theorem rule_sharp_loss : Statements.rule_sharp_loss.
Proof. intros M j x y delta N t Odd d Few. eapply loss_of_optimal, optimal_by_walk; eauto. Qed.

Theorem walk_with_no_run : Statements.walk_with_no_run.
Proof.
  intros M H R t Odd FromRoot. unfold depth_by_walk, depth_by_schedule. f_equal. fold (walker R t).
  induction t as [|t IH]; [easy|]. rewrite walker_S, seq_S, fold_left_app, <- IH. cbn [fold_left].
  rewrite <- (follows_schedule M) by easy. destruct (Nat.eqb_spec t (began (run (S t)))) as [E|]; [|easy].
  pose proof (level_in_sweep (S t)) as L. unfold opening in L. rewrite (proj1 FromRoot) in L.
  change (1 + t) with (S t). now replace (level (run (S t))) with 0 by lia.
Qed.

Theorem walk_by_sweeps : Statements.walk_by_sweeps.
Proof.
  intros M R t h Many. apply walk_by_arrivals, (Nat.le_trans _ _ _ Many). rewrite <- (map_length began (arrivals t h)).
  apply NoDup_incl_length; [apply NoDup_nodup|].
  intros a (s & <- & [(u & Hu & ->)%in_history Deep%Nat.leb_le]%filter_In)%nodup_In%in_map_iff.
  pose proof (began_lt u). pose proof (level_in_sweep u). set (v := began (run u) + (h - opening (began (run u)))).
  destruct (in_sweep u (S v)); [lia|]. apply in_map_iff. exists (run (S v)). split; [easy|].
  apply filter_In. split; [apply in_history; exists (S v); split; [lia|easy]|apply arrives_true; lia].
Qed.
