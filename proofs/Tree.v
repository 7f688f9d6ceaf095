(** The tree: a cell is a leaf from when it is evaluated until it is expanded. *)

From Mosoo Require Export Selection.

Section Tree.
  Context {M : Search}.

  Lemma time_run t : time (run t) = t.
  Proof. induction t; simpl; congruence. Qed.

  Lemma in_cells l c : In c (cells (S l)) <-> exists i p, c = i :: p /\ i < B /\ In p (cells l).
  Proof.
    simpl. rewrite in_children. setoid_rewrite in_seq.
    split; intros (i & p & ? & ? & ?); exists i, p; repeat split; auto; lia.
  Qed.

  Lemma cells_depth l : forall c, In c (cells l) -> depth c = l.
  Proof. induction l; [now intros c [<-|[]]|]. intros c (i & p & -> & _ & H)%in_cells. simpl. auto. Qed.

  Lemma cells_length l : length (cells l) = B ^ l.
  Proof.
    induction l; [easy|]. simpl. rewrite <- IHl. apply length_flat_map_const. intros.
    now rewrite map_length, seq_length.
  Qed.

  Lemma cells_NoDup l : NoDup (cells l).
  Proof. induction l; [repeat constructor; easy|]. apply NoDup_children; auto using seq_NoDup. Qed.

  Lemma expanded_leaf t c : In c (expanded (run (S t))) -> In c (leaves (run t)) /\ depth c = level (run (S t)).
  Proof. now intros [[H E%Nat.eqb_eq]%filter_In _]%filter_In. Qed.

  Lemma leaves_step t : let Q := expanded (run (S t)) in
    leaves (run (S t)) = filter (fun c =>
      negb (among Q c)) (map (descend Q) (leaves (run t))) ++ flat_map new_children Q.
  Proof. reflexivity. Qed.

  Lemma expanded_by_S t c : expanded_by (S t) c <-> expanded_by t c \/ In c (expanded (run (S t))).
  Proof.
    split.
    - intros (u & Hu & H). destruct (Nat.eq_dec u (S t)) as [->|]; [auto|]. left. exists u. split; [lia|easy].
    - intros [(u & Hu & H)|H]; [exists u|exists (S t)]; auto.
  Qed.

  Lemma expanded_by_0 c : ~ expanded_by 0 c.
  Proof. now intros (u & ->%Nat.le_0_r & H). Qed.

  Lemma expanded_by_mono t u c : t <= u -> expanded_by t c -> expanded_by u c.
  Proof. intros L (v & Hv & H). exists v. split; [lia|easy]. Qed.

  Lemma evaluated_mono t u c : t <= u -> evaluated t c -> evaluated u c.
  Proof. destruct c; simpl; intuition eauto using expanded_by_mono. Qed.

  (** The run together with every cell that it has expanded, in one pass. *)
  Fixpoint trail t := match t with 0 => (run 0, []) | S t => let (s, l) := trail t in let s :=
    step s in (s, expanded s ++ l) end.
  Definition interior t := snd (trail t).

  Lemma interior_S t : interior (S t) = expanded (run (S t)) ++ interior t.
  Proof.
    assert (F : fst (trail t) = run t).
    { induction t; [easy|]. cbn [trail run]. rewrite <- IHt. now destruct (trail t). }
    unfold interior. cbn [trail run]. rewrite <- F. now destruct (trail t).
  Qed.

  Lemma in_interior t c : In c (interior t) <-> expanded_by t c.
  Proof.
    induction t; [split; [easy|apply expanded_by_0]|]. rewrite interior_S, in_app_iff, expanded_by_S. tauto.
  Qed.

  Lemma expanded_dec t c : expanded_by t c \/ ~ expanded_by t c.
  Proof. rewrite <- in_interior. destruct (in_dec (list_eq_dec Nat.eq_dec) c (interior t)); auto. Qed.

  Lemma middle_lt : Nat.odd B = true -> B / 2 < B.
  Proof. intros H. apply Nat.div_lt; [|lia]. destruct B; [easy|lia]. Qed.

  Lemma descend_cases Q c : Nat.odd B = true /\ In c Q /\ descend Q c = B / 2 :: c \/
    (Nat.odd B = false \/ ~ In c Q) /\ descend Q c = c.
  Proof. unfold descend. rewrite <- among_false, <- among_true. destruct (Nat.odd B), (among Q c); simpl; auto. Qed.

  Lemma in_new Q c :
    In c (flat_map new_children Q) <-> exists i p, c = i :: p /\ i < B /\ is_middle i = false /\ In p Q.
  Proof.
    unfold new_children. rewrite in_children. setoid_rewrite filter_In. setoid_rewrite in_seq.
    setoid_rewrite negb_true_iff.
    split; intros (i & p & H); exists i, p; intuition lia.
  Qed.

  Lemma in_leaves_S t c : let Q := expanded (run (S t)) in
    In c (leaves (run (S t))) <-> In c (leaves (run t)) /\ ~ In c Q \/ exists i p, c = i :: p /\ i < B /\ In p Q.
  Proof.
    intros Q. rewrite leaves_step. fold Q.
    rewrite in_app_iff, filter_In, in_map_iff, negb_true_iff, among_false, in_new. split.
    - intros [[(p & <- & Hp) N]|(i & p & ? & ? & _ & ?)]; [|eauto 6].
      destruct (descend_cases Q p) as [(O & I & E)|[_ E]]; rewrite E in *; eauto 7 using middle_lt.
    - intros [[I N]|(i & p & -> & Hi & Hp)].
      + left. split; auto. exists c. now destruct (descend_cases Q c) as [(_ & ? & _)|[_ E]].
      + destruct (is_middle i) eqn:E; [left|eauto 8]. apply andb_true_iff in E as [O ->%Nat.eqb_eq].
        destruct (expanded_leaf _ _ Hp) as [Lp Dp]. split.
        * exists p. destruct (descend_cases Q p) as [(_ & _ & E)|[[?|?] _]]; [easy|congruence|easy].
        * intros [_ D]%expanded_leaf. cbn [length] in D. lia.
  Qed.

  Lemma tree t : (forall c, In c (leaves (run t)) <-> evaluated t c /\ ~ expanded_by t c) /\
    forall c, expanded_by t c -> evaluated t c.
  Proof.
    induction t as [|t [L E]].
    - split; [|now intros c H%expanded_by_0]. intros [|i p]; simpl; [pose proof (expanded_by_0 []); tauto|].
      split; [now intros [|]|now intros [[_ H%expanded_by_0] _]].
    - pose proof (fun c => evaluated_mono t (S t) c (Nat.le_succ_diag_r t)) as Mono. split; intros c.
      + rewrite in_leaves_S, L, expanded_by_S. split.
        * intros [H|(i & p & -> & Hi & Hp)]; [intuition|]. split; [split; [|apply expanded_by_S]; auto|].
          apply expanded_leaf in Hp as [[_ N]%L D]. intros [[_ H]%E|[_ H]%expanded_leaf]; [easy|cbn [length] in H; lia].
        * destruct c as [|i p]; [simpl; tauto|].
          intros [[Hi [H|H]%expanded_by_S] N]; [left; cbn [evaluated]; tauto|eauto 6].
      + intros [H|[[H _]%L _]%expanded_leaf]%expanded_by_S; auto.
  Qed.

  Lemma in_leaves t c : In c (leaves (run t)) <-> evaluated t c /\ ~ expanded_by t c.
  Proof. apply tree. Qed.

  Lemma evaluated_cell t c : evaluated t c -> In c (cells (depth c)).
  Proof. induction c as [|i p IH]; [now left|]. intros [Hi H%tree]. apply in_cells. eauto 6. Qed.

  Lemma expanded_cell t c : expanded_by t c -> In c (cells (depth c)).
  Proof. intros H%tree. eauto using evaluated_cell. Qed.

  Lemma expanded_once u v c : In c (expanded (run u)) -> In c (expanded (run v)) -> u = v.
  Proof.
    assert (G : forall u v, In c (expanded (run u)) -> In c (expanded (run v)) -> v <= u).
    { intros a [|b] Ha Hb; [lia|]. apply expanded_leaf in Hb as [[_ N]%in_leaves _].
      apply Nat.nle_gt. intros L. apply N. now exists a. }
    intros Hu Hv. apply Nat.le_antisymm; auto.
  Qed.

  Lemma leaves_NoDup t : NoDup (leaves (run t)) /\ NoDup (expanded (run t)).
  Proof.
    induction t as [|t [IH _]]; [split; repeat constructor; easy|].
    assert (NQ : NoDup (expanded (run (S t)))) by now do 2 apply NoDup_filter.
    split; [|easy]. rewrite leaves_step. set (Q := expanded (run (S t))) in *.
    assert (Fresh : forall i p, In p Q -> ~ In (i :: p) (leaves (run t))).
    { now intros i p [[_ N]%in_leaves _]%expanded_leaf [[_ H] _]%in_leaves. }
    apply NoDup_append.
    - apply NoDup_filter, NoDup_map_on; [easy|]. intros a b Ha Hb.
      destruct (descend_cases Q a) as [(_ & Qa & ->)|[_ ->]], (descend_cases Q b) as [(_ & Qb & ->)|[_ ->]];
        try congruence; intros E; subst; exfalso; eapply Fresh; eauto.
    - apply NoDup_children; auto using NoDup_filter, seq_NoDup.
    - intros c [(a & <- & Ha)%in_map_iff _]%filter_In (i & p & E & _ & Mid & Hp)%in_new.
      destruct (descend_cases Q a) as [(O & _ & D)|[_ D]]; rewrite D in E.
      + assert (i = B / 2) by congruence. subst i. unfold is_middle in Mid. now rewrite O, Nat.eqb_refl in Mid.
      + subst a. eapply Fresh; eauto.
  Qed.

  Lemma height_ge s c : In c (leaves s) -> depth c <= height s.
  Proof. intros H. now apply list_max_ge, in_map. Qed.

  Lemma shallowest_le s c : In c (leaves s) -> shallowest s <= depth c.
  Proof.
    unfold shallowest. generalize (height s). induction (leaves s); simpl; [easy|].
    intros n [->|H]; [lia|]. specialize (IHl n H). lia.
  Qed.

  Lemma shallowest_ge s n : n <= height s -> (forall c, In c (leaves s) -> n <= depth c) -> n <= shallowest s.
  Proof. unfold shallowest. generalize (height s). induction (leaves s); simpl; auto using Nat.min_glb. Qed.

  Lemma has_leaf t : proper -> exists c, In c (leaves (run t)).
  Proof.
    intros [HB _]. induction t as [|t [c Hc]]; [exists []; now left|].
    destruct (in_dec (list_eq_dec Nat.eq_dec) c (expanded (run (S t)))).
    - exists (0 :: c). apply in_leaves_S. right. exists 0, c. repeat split; [lia|easy].
    - exists c. apply in_leaves_S. auto.
  Qed.

  Lemma shallowest_rises t : proper -> shallowest (run t) <= shallowest (run (S t)).
  Proof.
    intros HP. assert (G : forall c, In c (leaves (run (S t))) -> shallowest (run t) <= depth c).
    { intros c [[H _]|(i & p & -> & _ & [H _]%expanded_leaf)]%in_leaves_S; apply shallowest_le in H; simpl; lia. }
    apply shallowest_ge; [|easy]. destruct (has_leaf (S t) HP) as [c Hc]. eauto using Nat.le_trans, height_ge.
  Qed.

  (** A cell that is not expanded lies in a leaf. G stands for its ancestors. *)
  Lemma leaf_above (G : cell -> Prop) t : (forall i c, G (i :: c) -> i < B /\ G c) ->
    forall c, G c -> ~ expanded_by t c -> exists b, G b /\ In b (leaves (run t)).
  Proof.
    intros Up. setoid_rewrite in_leaves. induction c as [|i p IH]; intros Hc N; [now exists []|].
    destruct (Up _ _ Hc), (expanded_dec t p); [now exists (i :: p)|auto].
  Qed.
End Tree.
