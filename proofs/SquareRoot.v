(** The paper's results with odd K and hmax = √t. The proof is that of docs/theory/paper-setting.md. *)

From Mosoo Require Export Walk.

Section SquareRoot.
  Context {M : Search}.
  Hypothesis Setting : paper_setting.
  Let depth_at u := level (run u).

  Lemma on_schedule u : depth_at u = schedule Nat.sqrt u.
  Proof. apply follows_schedule; apply Setting. Qed.

  Lemma next_depth k u : 1 <= u -> k * k <= S u <= k * k + 2 * k ->
    depth_at u < k /\ depth_at (S u) = S (depth_at u) \/ k <= depth_at u /\ depth_at (S u) = 0.
  Proof.
    intros Hu Range. rewrite !on_schedule, schedule_S, (Nat.sqrt_unique (S u) k) by lia.
    destruct (Nat.ltb_spec (schedule Nat.sqrt u) k); lia.
  Qed.

  Lemma depth_allowed k u : u <= k * k + 2 * k -> depth_at u <= k.
  Proof.
    intros Hu. destruct u; [apply Nat.le_0_l|]. apply (Nat.le_trans _ _ _ (level_le _)).
    change (limits (S u)) with (hmax (run u)). rewrite (proj2 (proj2 Setting)), time_run.
    apply Nat.lt_succ_r, Nat.sqrt_lt_square. lia.
  Qed.

  (** While hmax = k, the depths go round from 0 to k. *)
  Lemma goes_round k s n : 1 <= k -> k * k <= s -> s + n <= k * k + 2 * k -> n <= k + 1 ->
    depth_at (s + n) = depth_at s + n \/ depth_at (s + n) + k + 1 = depth_at s + n.
  Proof.
    intros Hk Hs. induction n as [|n IH]; intros Last Hn; [rewrite Nat.add_0_r; lia|]. rewrite Nat.add_succ_r.
    pose proof (depth_allowed k s). pose proof (depth_allowed k (s + n)). destruct (next_depth k (s + n)); nia.
  Qed.

  Variable h : nat.
  Hypothesis below_root : 1 <= h.
  Let seen t := visits (history t) h.

  Lemma seen_mono a b : a <= b -> seen a <= seen b.
  Proof. unfold seen. induction 1; [easy|]. rewrite visits_S. lia. Qed.

  Lemma seen_once a u b : a < u <= b -> depth_at u = h -> seen a < seen b.
  Proof.
    intros Hu E%Nat.eqb_eq. destruct u as [|u]; [lia|]. pose proof (seen_mono a u). pose proof (seen_mono (S u) b).
    unfold seen, depth_at in *. rewrite visits_S, E in *. cbn [Nat.b2n] in *. lia.
  Qed.

  (** So any k + 1 iterations in a row visit depth h. *)
  Lemma window k a : h <= k -> k * k <= S a -> S a + k <= k * k + 2 * k -> seen a < seen (S a + k).
  Proof.
    intros Hk First Last. pose proof (depth_allowed k (S a)).
    assert (exists n, n <= k /\ (depth_at (S a) + n = h \/ depth_at (S a) + n = h + k + 1)) as (n & ? & ?).
    { destruct (le_lt_dec (depth_at (S a)) h); [exists (h - depth_at (S a))|exists (h + k + 1 - depth_at (S a))]; lia. }
    pose proof (goes_round k (S a) n). pose proof (depth_allowed k (S a + n)). apply (seen_once _ (S a + n)); lia.
  Qed.

  (** The last iteration with hmax = k. *)
  Let last k := k * k + 2 * k.

  Lemma each_limit k n : h <= S k -> seen (last k) + n <= seen (last (k + n)).
  Proof.
    intros Hk. induction n as [|n IH]; [rewrite !Nat.add_0_r; lia|].
    pose proof (window (k + S n) (last (k + n))). pose proof (seen_mono (S (last (k + n)) + (k + S n)) (last (k + S n))).
    unfold last in *. lia.
  Qed.

  (** When hmax rises the sweep goes on, so the new depth is visited twice before hmax rises again. *)
  Lemma twice : 2 <= h -> 2 <= seen (last h).
  Proof.
    intros Two. assert (exists a, S a = h * h /\ 1 <= a) as (a & E & Ha) by (exists (h * h - 1); nia).
    assert (1 <= depth_at (S a) <= h).
    { pose proof (depth_allowed (h - 1) a). destruct (next_depth h a); nia. }
    set (n := h - depth_at (S a)). pose proof (goes_round h (S a) n). pose proof (depth_allowed h (S a + n)).
    pose proof (seen_once a (S a + n) (S a + n)). pose proof (window h (S a + n)).
    pose proof (seen_mono (S (S a + n) + h) (last h)). unfold last in *. lia.
  Qed.

  Lemma one_spare k : h <= k -> 2 <= k -> k + 2 <= seen (last k) + h.
  Proof.
    intros Hk Two. destruct (le_lt_dec 2 h) as [L%twice|].
    - pose proof (each_limit h (k - h)) as Each. replace (h + (k - h)) with k in Each; lia.
    - pose proof (each_limit 2 (k - 2)) as Each. replace (2 + (k - 2)) with k in Each by lia.
      enough (seen 0 < seen 2 < seen 4 /\ seen 4 < seen (last 2)) by lia.
      repeat split; [apply (seen_once _ 2)|apply (seen_once _ 4)|apply (seen_once _ 7)];
        rewrite ?on_schedule; cbn; lia.
  Qed.

  Lemma enough_visits t n : h <= Nat.sqrt t -> Nat.sqrt t * n <= t -> (t = 3 -> n < 3) -> n <= seen t + h.
  Proof.
    pose proof (Nat.sqrt_spec' t) as Range. destruct (Nat.sqrt t) as [|k]; intros Hk Fits Not3; [lia|].
    pose proof (each_limit (h - 1) (S k - h)) as Early. replace (h - 1 + (S k - h)) with k in Early by lia.
    assert (n <= S k \/ n = S (S k) \/ n = S (S (S k))) as [| [-> | ->]] by nia.
    - pose proof (seen_mono (last k) t). unfold last in *. lia.
    - pose proof (window (S k) (last k)). pose proof (seen_mono (S (last k) + S k) t). unfold last in *. lia.
    - assert (t = last (S k)) as -> by (unfold last; lia). pose proof (one_spare (S k)).
      destruct k; [cbn in Not3|]; lia.
  Qed.
End SquareRoot.

Lemma optimal_in_time {M : Search} j x y delta N t h : paper_setting -> 1 <= t -> (t = 3 -> sum N (S h) < 3) ->
  few_near_optimal j x y delta N (S h) -> h <= Nat.sqrt t -> Nat.sqrt t * sum N (S h) <= t -> evaluated t (x (S h)).
Proof.
  intros Setting Ht Not3 Few Hh Fits. pose proof Setting as [Odd _]. pose proof Few as (Hj & Hx & _ & Near & Count).
  destruct (Nat.eq_dec h 0) as [->|].
  { apply (chain_child x Hx). exists 1. split; [easy|]. rewrite (proj1 Hx).
    destruct (expands_as_good Odd 0 [] j) as (b & Q & _); [|easy|now destruct (expanded_leaf _ _ Q) as [[<-|[]] _]].
    apply in_visited. split; [now left|]. now rewrite (on_schedule Setting). }
  apply (optimal_by_walk j x y delta N); auto. apply walk_by_visits.
  assert (Ranks : forall g, g <= S h -> sum (fun l => N l - 1) g + g = sum N g).
  { induction g as [|g IH]; intros Hg; [easy|]. rewrite !sum_S. enough (1 <= N g) by lia.
    rewrite <- (Count g Hg). apply (NoDup_incl_length (l := [x g])); [repeat constructor; easy|].
    intros c [<-|[]]. apply filter_In. auto using chain_cell with arith. }
  specialize (Ranks (S h)). pose proof (enough_visits Setting h ltac:(lia) t _ Hh Fits Not3). lia.
Qed.

Lemma optimal_at_paper_depth {M : Search} j x y delta N t d : paper_setting ->
  few_near_optimal j x y delta N d -> paper_depth N t d -> evaluated t (x d).
Proof.
  intros Setting Few [Hd Fits]. destruct d as [|h]; [destruct Few as (_ & [-> _] & _); easy|].
  apply (optimal_in_time j x y delta N); auto; try lia. intros ->. change (Nat.sqrt 3) with 1 in Fits. lia.
Qed.

Theorem paper_lemma_1 : Statements.paper_lemma_1.
Proof.
  intros M j x y delta N t h Setting Ht Not3 Few Hh Fits. apply chain_child; [apply Few|].
  now apply (optimal_in_time j x y delta N).
Qed.

Theorem paper_theorem_1 : Statements.paper_theorem_1.
Proof. intros M j x y delta N t d Setting Few Depth. eapply loss_of_optimal, optimal_at_paper_depth; eauto. Qed.

Theorem paper_theorem_2 : Statements.paper_theorem_2.
Proof.
  intros M j x y delta omega z psi N t d Setting Few Close Psi Depth. pose proof Few as (_ & Hx & _).
  eapply epsilon_of_optimal, optimal_at_paper_depth; eauto.
Qed.
