(** Theorem W for one cell, on a run and with no run. *)

From Mosoo Require Export Ranks.

Section Due.
  Context {M : Search}.
  Hypothesis HP : proper.
  Hypothesis Sel : selection = Nd \/ m = 1.
  Notation seen t l := (visits (history t) l).

  Lemma seen_mono s t l : s <= t -> seen s l <= seen t l.
  Proof. induction 1; [easy|]. rewrite visits_S. lia. Qed.

  Lemma expanded_after_rank c s t : evaluated s c -> seen s (depth c) + rank c < seen t (depth c) -> expanded_by t c.
  Proof.
    intros E Many. assert (L : s <= t) by (pose proof (seen_mono t s (depth c)); lia).
    destruct (expanded_dec t c) as [|N]; [easy|exfalso].
    enough (U : used_up (no_worse c) (depth c) t (seen t (depth c) - seen s (depth c))).
    { apply few_used with (c := c) in U; eauto using no_worse_self, evaluated_cell. rewrite rank_no_worse in Many. lia. }
    clear Many. induction L as [|t L IH]; [rewrite Nat.sub_diag; apply none_used|].
    assert (Before : ~ expanded_by t c) by eauto using expanded_by_mono. specialize (IH Before).
    rewrite visits_S. destruct (Nat.eqb_spec (level (run (S t))) (depth c)) as [D|]; cbn [Nat.b2n];
      [|rewrite Nat.add_0_r; now apply still_used].
    destruct (passed_over t c HP Sel) as (b & Sweep & P); [apply in_visited; rewrite in_leaves; eauto using evaluated_mono|].
    apply (seen_mono _ _ (depth c)) in L. rewrite Nat.add_1_r, Nat.sub_succ_l by easy. rewrite <- D in *.
    now apply (one_more_used _ _ _ b).
  Qed.

  Lemma root_expanded : expanded_by 1 [].
  Proof.
    apply (expanded_after_rank [] 0); [easy|]. rewrite visits_S.
    assert (level (run 1) = 0) as ->.
    { pose proof (opening_le 0). change (shallowest (run 0)) with 0 in *.
      destruct (step_cases 0); change (height (run 0)) with 0 in *; lia. }
    enough (rank [] = 0) by (cbn [length Nat.eqb Nat.b2n]; lia).
    unfold rank, sum, count. cbn [length Nat.add seq map cells filter].
    rewrite weakly_refl. now destruct (Nat.odd B).
  Qed.

  Lemma expanded_above_leaves t c : In c (cells (depth c)) -> depth c < shallowest (run t) -> expanded_by t c.
  Proof.
    intros C L. destruct (expanded_dec t c) as [|N]; [easy|exfalso].
    destruct (leaf_above (fun b => In b (cells (depth b)) /\ depth b <= depth c) t) with (c := c)
      as (b & [_ D] & Leaf%shallowest_le); [|easy..|lia].
    intros i b [(k & p & [= <- <-] & ? & ?)%in_cells D]. cbn [length] in D. repeat split; auto; lia.
  Qed.

  (** c is expanded in the sweep that holds iteration s, or in an earlier one. *)
  Definition settled s c := exists T, In c (expanded (run T)) /\ began (run T) <= began (run s).

  Lemma settled_by t s c : expanded_by t c -> began (run t) <= began (run s) -> settled s c.
  Proof. intros (T & L%began_mono & Q) ?. exists T. split; [easy|lia]. Qed.

  Lemma settled_mono s u c : s <= u -> settled s c -> settled u c.
  Proof. intros L%began_mono (T & Q & ?). exists T. split; [easy|lia]. Qed.

  Lemma settled_expanded s c : 1 <= s -> settled s c -> expanded_by (s + depth c) c.
  Proof.
    intros L%began_lt ([|T] & Q & ?); [easy|]. exists (S T). split; [|easy].
    pose proof (level_in_sweep (S T)). apply expanded_leaf in Q. lia.
  Qed.

  Lemma used_later pool d t u w : t <= u -> used_up pool d t w -> used_up pool d u w.
  Proof. induction 1; auto using still_used. Qed.

  Lemma later_marks_le H u k v : later_marks H u k v -> u <= v.
  Proof. induction 1; lia. Qed.

  Section Child.
    Variables (i : nat) (parent : cell).
    Hypothesis Hi : i < B.
    Let c := i :: parent.

    (** Once its parent is settled and hmax allows its depth, each sweep finds c, unless c is expanded already. *)
    Lemma found_in_sweep s : 1 <= s -> settled s parent -> (forall u, s <= u <= s + depth c -> depth c <= limits u) ->
      settled s c \/ exists T, began (run (S T)) = began (run s) /\ In c (visited T).
    Proof.
      intros Hs ([|E] & Q & Early) Allowed; [easy|]. pose proof (began_lt s Hs) as Begun.
      destruct (expanded_leaf _ _ Q) as [_ LevelE]. change (depth c) with (S (depth parent)) in *.
      set (b := began (run s)) in *. set (goal := _ \/ _).
      assert (Leaf : forall v, S E <= v -> began (run v) <= b -> settled s c \/ In c (leaves (run v))).
      { intros v L ?. destruct (expanded_dec v c); [left; now apply (settled_by v)|right].
        apply in_leaves. repeat split; auto. now exists (S E). }
      assert (Arrives : forall v, began (run (S v)) = b ->
        (In c (leaves (run v)) -> level (run (S v)) <= S (depth parent)) ->
        goal \/ began (run (S v)) = b /\ level (run (S v)) <= depth parent).
      { intros v Same Near. destruct (le_lt_dec (level (run (S v))) (depth parent)); [auto|left].
        pose proof (began_mono v (S v)). pose proof (began_mono (S v) (S E)).
        pose proof (level_in_sweep (S v)) as Lv. pose proof (level_in_sweep (S E)) as LE.
        destruct (Leaf v) as [|L]; [|lia|now left|right].
        - apply Nat.nlt_ge. intros ?. replace (began (run (S E))) with (began (run (S v))) in LE; lia.
        - exists v. split; [easy|]. apply in_visited. specialize (Near L). split; [easy|]. unfold c. cbn [length]. lia. }
      assert (Sweep : forall k, k <= S (depth parent) ->
        goal \/ began (run (S (k + b))) = b /\ level (run (S (k + b))) <= depth parent).
      { induction k as [|k IH]; intros Hk.
        - destruct (in_sweep s (S b)) as [Same Level]; [lia|]. apply Arrives; [easy|].
          intros L%shallowest_le. pose proof (opening_le b). fold b in Level. unfold c in L. cbn [length Nat.add] in *. lia.
        - destruct IH as [|[Same Level]]; [lia|auto|]. change (S k + b) with (S (k + b)). set (v := S (k + b)) in *.
          pose proof (step_cases v) as Step. pose proof (began_lt v). pose proof (began_mono v (S E)).
          assert (settled s c \/ began (run (S v)) = b) as [|On]; [|now left; left|apply Arrives; lia].
          destruct (le_lt_dec (S v) s); [right; apply in_sweep; lia|].
          destruct (le_lt_dec (S v) (S E)); [right; destruct (in_sweep (S E) (S v)); lia|].
          destruct (Leaf v) as [|L%height_ge]; [lia..|auto|right].
          specialize (Allowed (S v)). unfold c in L. cbn [length] in L. lia. }
      destruct (Sweep _ (le_n _)) as [|[Same Level]]; [easy|].
      pose proof (level_in_sweep (S (S (depth parent) + b))). lia.
    Qed.

    (** No two marks lie in one sweep, so each of them uses up a cell. *)
    Lemma marks_use_up H u k v : 1 <= u -> settled u parent -> later_marks H u k v ->
      (forall w, u <= w <= v + depth c -> depth c <= limits w /\ limits w = H w) ->
      settled v c \/ exists T, began (run T) <= began (run v) /\ used_up (no_worse c) (depth c) T (S k).
    Proof.
      intros Hu Parent.
      assert (Next : forall v k, u <= v -> (forall w, u <= w <= v + depth c -> depth c <= limits w /\ limits w = H w) ->
        (forall T, began (run (S T)) = began (run v) -> used_up (no_worse c) (depth c) T k) ->
        settled v c \/ exists T, began (run T) <= began (run v) /\ used_up (no_worse c) (depth c) T (S k)).
      { clear k v. intros v k L Allowed Before.
        destruct (found_in_sweep v) as [|(T & Same & V)]; [lia|now apply (settled_mono u)|intros; apply Allowed; lia|auto|].
        right. exists (S T). split; [lia|]. destruct (passed_over T c HP Sel V) as (b & Sweep & P).
        apply Before in Same. apply in_visited in V as [_ D]. rewrite D in *. now apply (one_more_used _ _ _ b). }
      induction 1 as [|k w v Marks IH Far]; intros Allowed; [auto using none_used|]. apply later_marks_le in Marks.
      destruct IH as [Done|(T & Early & Used)]; [intros; apply Allowed; lia|left; apply (settled_mono w); [lia|easy]|].
      apply Next; [lia|easy|]. intros T' Same. apply (used_later _ _ T); [|easy].
      pose proof (sweep_length v). pose proof (began_lt w). pose proof (began_mono (S T') T). specialize (Allowed v). lia.
    Qed.
  End Child.

  Lemma marked_settled H c s : has_mark H c s -> scheduled H (s + depth c) -> 1 <= s /\ settled s c.
  Proof.
    induction 1 as [|i parent s u k v _ IH Hi c Later Deep Rank Marks]; intros [Limit Rise].
    { split; [easy|]. now apply (settled_by 1); [apply root_expanded|]. }
    pose proof (later_marks_le _ _ _ _ Marks). assert (D : depth c = S (depth parent)) by easy.
    destruct IH as [Hs Parent]; [split; [easy|]; intros a b ? ?; apply Rise; lia|]. split; [lia|].
    destruct (marks_use_up i parent Hi H u k v) as [|(T & Early & Used)]; [lia|now apply (settled_mono s)|easy| |easy|].
    - fold c. intros [|w] Hw; [lia|]. change (limits (S w)) with (hmax (run w)). rewrite Limit, time_run.
      specialize (Rise u (S w)). cbn [Nat.add]. lia.
    - fold c in Used. destruct (expanded_dec T c) as [|N]; [now apply (settled_by T)|].
      apply few_used with (c := c) in Used; [rewrite rank_no_worse in Rank; lia| |easy].
      apply no_worse_self, (evaluated_cell (s + depth parent)). split; [easy|now apply settled_expanded].
  Qed.
End Due.

Theorem expanded_when_due : Statements.expanded_when_due.
Proof.
  intros M c t HP Sel. induction 1 as [|i parent s t _ IH Hi c Many|c t C Begins Below].
  - now apply root_expanded.
  - now apply (expanded_after_rank HP Sel c s).
  - apply expanded_above_leaves; auto. pose proof (opening_le t). pose proof (level_in_sweep (S t)) as L.
    rewrite Begins in L. lia.
Qed.

Theorem expanded_by_its_mark : Statements.expanded_by_its_mark.
Proof.
  intros M H c s HP Sel Limit Mark. destruct (marked_settled HP Sel H c s Mark Limit). now apply settled_expanded.
Qed.
