(** What ND and ND_min keep. *)

From Mosoo Require Export Lists.

Section Selection.
  Context {M : Search}.
  Notation beats a b := (weakly_dominates (value a) (value b) = true).

  Lemma order_refl a : a ≼ a.
  Proof. now destruct (order_total a a). Qed.

  Lemma weakly_true a b : weakly_dominates a b = true <-> forall j, j < m -> a j ≼ b j.
  Proof. unfold weakly_dominates. rewrite all_true. setoid_rewrite in_seq. split; intros H j Hj; apply H; lia. Qed.

  Lemma weakly_refl a : weakly_dominates a a = true.
  Proof. apply weakly_true. auto using order_refl. Qed.

  Lemma weakly_trans a b c : weakly_dominates a b = true -> weakly_dominates b c = true -> weakly_dominates a c = true.
  Proof. rewrite !weakly_true. eauto using order_trans. Qed.

  Lemma break_tie_incl l c : In c (break_tie l) -> In c l.
  Proof. unfold break_tie. destruct ties, l; simpl; tauto. Qed.

  Lemma break_tie_keeps l c : In c l -> exists b, In b (break_tie l).
  Proof. unfold break_tie. destruct l as [|b l]; [easy|]. exists b. destruct ties; now left. Qed.

  Definition undominated l := filter (fun c => negb (any (fun b => dominates (value b) (value c)) l)) l.
  Definition equals l c := filter (fun b => weakly_dominates (value b) (value c)) (undominated l).

  Lemma in_undominated l c : In c (undominated l) <-> In c l /\ forall b, In b l -> beats b c -> beats c b.
  Proof.
    unfold undominated, dominates. rewrite filter_In, negb_true_iff, any_false.
    split; intros [I H]; split; auto; intros b Hb; specialize (H b Hb);
      destruct (weakly_dominates (value b) (value c)), (weakly_dominates (value c) (value b)); simpl in *;
        intuition congruence.
  Qed.

  Lemma in_nd l c : In c (nd l) <-> In c (undominated l) /\ In c (break_tie (equals l c)).
  Proof. unfold nd. now rewrite filter_In, among_true. Qed.

  Lemma undominated_covers l c : In c l -> exists b, In b (undominated l) /\ beats b c.
  Proof.
    setoid_rewrite in_undominated.
    assert (G : forall c, exists b, In b (c :: l) /\ beats b c /\ forall a, In a l -> beats a b -> beats b a).
    { clear c. induction l as [|x l IH]; intros c;
        [exists c; simpl; auto using weakly_refl; intuition auto using weakly_refl|].
      destruct (IH c) as (b & Ib & Hb & Lb). destruct (weakly_dominates (value x) (value b)) eqn:E.
      - destruct (IH x) as (a & Ia & Ha & La). exists a. split; [now right|]. split; [eauto using weakly_trans|].
        intros z [<-|Hz]; auto.
      - exists b. split; [simpl in *; tauto|]. split; auto. intros z [<-|Hz]; [congruence|auto]. }
    intros Hc. destruct (G c) as (b & [<-|Ib] & Hb & Lb); eauto.
  Qed.

  Lemma equals_same l b c : In c (undominated l) -> In b (undominated l) -> beats b c -> equals l b = equals l c.
  Proof.
    intros [_ Hc]%in_undominated [Hb _]%in_undominated E. apply filter_ext. intros a.
    apply eq_true_iff_eq. split; eauto using weakly_trans.
  Qed.

  Lemma nd_covers l c : In c l -> exists b, In b (nd l) /\ beats b c.
  Proof.
    intros (a & Ia & Ha)%undominated_covers.
    destruct (break_tie_keeps (equals l a) a) as (b & Hb); [apply filter_In; auto using weakly_refl|].
    destruct (proj1 (filter_In _ _ _) (break_tie_incl _ _ Hb)) as [Ib Eb].
    exists b. rewrite in_nd, (equals_same l b a); eauto using weakly_trans.
  Qed.

  Lemma select_in_nd l c : In c (select l) -> In c (nd l).
  Proof.
    unfold select. destruct selection; [easy|]. now intros (j & _ & [H _]%break_tie_incl%filter_In)%in_flat_map.
  Qed.

  Lemma select_incl l c : In c (select l) -> In c l.
  Proof. now intros [[H _]%in_undominated _]%select_in_nd%in_nd. Qed.

  Lemma select_covers l c j : In c l -> j < m -> exists b, In b (select l) /\ value b j ≼ value c j.
  Proof.
    intros (a & Ia & Ha)%nd_covers Hj. rewrite weakly_true in Ha. unfold select. destruct selection; [eauto|].
    destruct (has_least (fun a b => value a j ≼ value b j)) with (3 := Ia) as (z & Iz & Lz);
      eauto using order_total, order_trans.
    destruct (break_tie_keeps (filter (fun c => all (fun b => at_most (value c j) (value b j)) (nd l)) (nd l)) z) as
      (b & Hb).
    { now rewrite filter_In, all_true. }
    exists b. split.
    - apply in_flat_map. exists j. rewrite in_seq. split; [lia|exact Hb].
    - apply break_tie_incl, filter_In in Hb. rewrite all_true in Hb. destruct Hb. eauto using order_trans.
  Qed.

  Lemma select_antichain l a b : ties = First -> In a (select l) -> In b (select l) -> beats a b -> a = b.
  Proof.
    intros T [Ia Ha]%select_in_nd%in_nd [Ib Hb]%select_in_nd%in_nd E. rewrite (equals_same l a b) in Ha by easy.
    unfold break_tie in *. rewrite T in *. destruct (equals l b); simpl in *; intuition congruence.
  Qed.
End Selection.
