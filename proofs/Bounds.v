(** The rules, the certificate and the cost in evaluations. *)

From Mosoo Require Export Counting.

Section Chains.
  Context {M : Search}.
  Variable x : nat -> cell.
  Hypothesis Hx : chain x.

  Lemma chain_cell l : In (x l) (cells l).
  Proof.
    destruct Hx as [E H]. induction l; [rewrite E; now left|]. destruct (H l) as (i & ? & ?). apply in_cells. eauto.
  Qed.

  Lemma chain_depth l : depth (x l) = l.
  Proof. apply cells_depth, chain_cell. Qed.

  Lemma chain_parent l i c : x l = i :: c -> exists k, l = S k /\ i < B /\ c = x k.
  Proof.
    destruct Hx as [E H], l as [|l]; [congruence|]. destruct (H l) as (k & ? & ->). intros [= <- <-]. eauto.
  Qed.

  (** The argument that every rule shares. *)
  Lemma pursuit (test : cell -> bool) N t d : proper -> (forall l, l < d -> test (x l) = true) ->
    (forall u g, g < d -> In (x g) (leaves (run u)) -> g = level (run (S u)) ->
       exists b, expanded_in_sweep (S u) b /\ test b = true) ->
    (forall l, l < d -> count test l <= N l) -> reaches N t d -> evaluated t (x d).
  Proof.
    intros HP Passes Spends Few Reach. destruct d as [|h]; [now rewrite (proj1 Hx)|].
    destruct (proj2 Hx h) as (i & Hi & ->). split; [easy|].
    set (G := map x (seq 0 (S h))). set (U := flat_map (fun l => filter test (cells l)) (seq 0 (S h))).
    assert (InG : forall c, In c G <-> exists l, l <= h /\ x l = c).
    { intros c. unfold G. rewrite in_map_iff. setoid_rewrite in_seq.
      split; intros (l & ? & ?); exists l; split; auto; lia. }
    assert (InU : forall l c, l <= h -> In c (cells l) -> test c = true -> In c U).
    { intros l c ? ? ?. apply in_flat_map. exists l. rewrite in_seq, filter_In. repeat split; auto; lia. }
    apply (counting_lemma M G U t h (sum N (S h))); auto.
    - intros k c (l & Hl & (g & -> & ? & ->)%chain_parent)%InG. split; [easy|]. apply InG. exists g. split; [lia|easy].
    - intros c (l & Hl & <-)%InG. rewrite chain_depth. split; [easy|]. apply (InU l); auto using chain_cell with arith.
    - intros u c leaf [(g & Hg & <-)%InG Leaf] _ Level. rewrite chain_depth in Level. pose proof (began_lt (S u)).
      destruct (Spends u g) as (b & Hb & Tb); [lia| |easy|].
      + apply (leaf_stays (began (run (S u)))); [lia|easy|]. intros v Hv. rewrite chain_depth.
        pose proof (in_sweep (S u) v). pose proof (in_sweep (S u) (S u)). lia.
      + exists b. destruct (sweep_expanded _ _ Hb). split; [apply (InU (depth b)); auto; lia|easy].
    - unfold U. rewrite length_flat_map. now apply sum_le.
    - apply InG. eauto.
  Qed.

  Lemma optimal_evaluated j y delta N t d :
    proper -> few_near_optimal j x y delta N d -> reaches N t d -> evaluated t (x d).
  Proof.
    intros HP (Hj & _ & Shrinks & Near & Few). apply (pursuit (near_optimal j y delta)); auto with arith.
    intros u g Hg Leaf Level. destruct (S2 M u (x g) j HP Leaf) as (b & Hb & D & V); rewrite ?chain_depth in *; auto.
    exists b. split; [easy|]. specialize (Near g). unfold near_optimal in *. rewrite chain_depth in Near.
    apply (order_trans _ _ _ V), (order_trans _ (y j ⊕ delta g)); [apply Near; lia|].
    apply add_mono; [apply order_refl|apply Shrinks; lia].
  Qed.

  Lemma rival_chain y omega l : rival y omega (x l) = true <-> forall j, j < m -> value (x l) j ≼ y j ⊕ omega j l.
  Proof. unfold rival. now rewrite weakly_true, chain_depth. Qed.

  Lemma chain_leaf t : exists l, In (x l) (leaves (run t)).
  Proof.
    destruct (leaf_above (fun c => exists l, x l = c) t) with (c := x (S (list_max (map depth (interior t)))))
      as (b & (l & <-) & H); eauto.
    - intros i c (l & (k & _ & ? & ->)%chain_parent). eauto.
    - intros H%in_interior%(in_map depth)%list_max_ge. rewrite chain_depth in H. lia.
  Qed.
End Chains.

Lemma loss_of_optimal {M : Search} j x y delta N t d :
  few_near_optimal j x y delta N d -> evaluated t (x d) -> loss_within t j y (delta d).
Proof.
  intros (_ & Hx & _ & Near & _) E. exists (x d). split; [easy|]. rewrite <- (chain_depth x Hx d) at 2. now apply Near.
Qed.

Lemma epsilon_of_optimal {M : Search} x y omega z psi t d : chain x -> rival y omega (x d) = true ->
  (forall k, k < m -> y k ≼ z k ⊕ psi) -> evaluated t (x d) -> within t (fun k => z k ⊕ psi) (fun k => omega k d).
Proof.
  intros Hx Close Psi E. exists (x d). split; [easy|]. rewrite (rival_chain x Hx) in Close.
  intros k Hk. apply (order_trans _ _ _ (Close k Hk)), add_mono; auto using order_refl.
Qed.

Theorem rule_proved_loss : Statements.rule_proved_loss.
Proof. intros M j x y delta N t d HP Few Reach. eapply loss_of_optimal, optimal_evaluated; eauto. apply Few. Qed.

Theorem rule_proved_epsilon : Statements.rule_proved_epsilon.
Proof.
  intros M j x y delta omega z psi N t d HP Few Close Psi Reach. pose proof Few as (_ & Hx & _).
  eapply epsilon_of_optimal, optimal_evaluated; eauto.
Qed.

Theorem rule_coverage : Statements.rule_coverage.
Proof.
  intros M x t d HP Hx Reach. assert (evaluated t (x d)).
  { apply (pursuit x Hx (fun _ => true) (Nat.pow B)); auto.
    - intros u g _ Leaf Level.
      destruct (S2 M u (x g) 0 HP Leaf) as (b & Hb & _); eauto; [now rewrite chain_depth|apply HP].
    - intros l _. rewrite <- cells_length. apply length_filter. }
  split; [easy|]. intros y omega Close. exists (x d). now rewrite (rival_chain x Hx) in Close.
Qed.

Theorem rule_front_any_test : Statements.rule_front_any_test.
Proof.
  intros M x test N t d HP Sel Hx Passes Inherits. apply pursuit; auto.
  intros u g Hg Leaf Level. destruct (S2_nd M u (x g) HP Sel Leaf) as (b & Hb & D & V); rewrite ?chain_depth in *; auto.
  exists b. split; [easy|]. apply (Inherits (depth b) g); [easy|apply (sweep_expanded _ _ Hb)|now apply weakly_true].
Qed.

Theorem rule_front : Statements.rule_front.
Proof.
  intros M x y omega N t d HP Sel Hx Shrinks Close Few Reach. assert (evaluated t (x d)).
  { apply (rule_front_any_test M x (rival y omega) N); auto with arith.
    intros l g b Hl <-%cells_depth W. apply (weakly_trans _ _ _ W), weakly_true. intros j Hj.
    apply (order_trans _ (y j ⊕ omega j g)); [apply rival_chain; auto; apply Close; lia|].
    apply add_mono; [apply order_refl|apply Shrinks; lia]. }
  split; [easy|]. exists (x d). split; [easy|]. apply rival_chain; auto.
Qed.

Theorem certificate : Statements.certificate.
Proof.
  intros M x y corner e t _ Hx Below Gaps. destruct (chain_leaf x Hx t) as (l & (c & Ec & Hc)%Gaps).
  exists c. split; [easy|]. intros j Hj. apply (order_trans _ _ _ (Hc j Hj)), add_mono; auto using order_refl.
Qed.

Section Cost.
  Context {M : Search}.

  Lemma new_children_length c : length (new_children c) = B - B mod 2.
  Proof.
    unfold new_children, is_middle. rewrite map_length, <- Nat.bit0_mod, Nat.bit0_odd.
    assert (G : forall n, length (filter (fun i => negb (Nat.odd B && (i =? B / 2))) (seq 0 n)) +
      Nat.b2n (Nat.odd B && (B / 2 <? n)) = n).
    { generalize (B / 2). intros k. induction n; [now rewrite andb_false_r|]. rewrite seq_S, filter_app, app_length.
      cbn [filter Nat.add].
      destruct (Nat.odd B), (Nat.eqb_spec n k), (Nat.ltb_spec k n), (Nat.ltb_spec k (S n)); simpl in *; lia. }
    specialize (G B). pose proof middle_lt.
    destruct (Nat.odd B), (Nat.ltb_spec (B / 2) B); cbn [andb Nat.b2n] in *; lia.
  Qed.

  Lemma points_length t : length (points (run t)) = 1 + (B - B mod 2) * length (interior t).
  Proof.
    induction t; [cbn [run points length interior trail snd]; lia|].
    change (points (run (S t))) with
      (map (descend (expanded (run (S t)))) (points (run t)) ++ flat_map new_children (expanded (run (S t)))).
    rewrite interior_S, !app_length, map_length, (length_flat_map_const _ _ _ new_children_length). lia.
  Qed.

  Lemma interior_NoDup t : NoDup (interior t).
  Proof.
    induction t; [constructor|]. rewrite interior_S. apply NoDup_append; [apply leaves_NoDup|easy|].
    intros c [[_ N]%in_leaves _]%expanded_leaf. now rewrite in_interior.
  Qed.

  Definition interior_at t l := filter (fun c : cell => depth c =? l) (interior t).

  Lemma interior_at_cells t l : length (interior_at t l) <= B ^ l.
  Proof.
    rewrite <- cells_length. apply NoDup_incl_length; [apply NoDup_filter, interior_NoDup|].
    now intros c [H%in_interior%expanded_cell <-%Nat.eqb_eq]%filter_In.
  Qed.

  Lemma history_S t : history (S t) = history t ++ [run (S t)].
  Proof. unfold history. now rewrite seq_S, map_app. Qed.

  Lemma visits_S t l : visits (history (S t)) l = visits (history t) l + Nat.b2n (level (run (S t)) =? l).
  Proof. unfold visits. rewrite history_S, filter_app, app_length. cbn [filter]. now destruct (_ =? l). Qed.

  Lemma interior_at_most most t l : (forall u, 1 <= u <= t -> length (expanded (run u)) <= most (level (run u))) ->
    length (interior_at t l) <= visits (history t) l * most l.
  Proof.
    unfold interior_at. induction t; intros H; [easy|].
    rewrite interior_S, filter_app, app_length, visits_S, Nat.mul_add_distr_r, Nat.add_comm.
    apply Nat.add_le_mono; [apply IHt; intros; apply H; lia|].
    pose proof (length_filter (fun c : cell => depth c =? l) (expanded (run (S t)))) as Len.
    destruct (filter _ (expanded _)) as [|c rest] eqn:E; [apply Nat.le_0_l|].
    assert (I : In c (c :: rest)) by now left. rewrite <- E in I.
    apply filter_In in I as [[_ D]%expanded_leaf <-%Nat.eqb_eq]. rewrite D, Nat.eqb_refl. specialize (H (S t)).
    cbn [Nat.b2n]. lia.
  Qed.
End Cost.

Theorem evaluations_by_visits : Statements.evaluations_by_visits.
Proof.
  intros M most t deepest Each. rewrite points_length. apply le_n_S, Nat.mul_le_mono_l.
  transitivity (length (flat_map (interior_at t) (seq 0 (1 + deepest)))).
  - apply NoDup_incl_length; [apply interior_NoDup|]. intros c Hc. apply in_flat_map. exists (depth c).
    split; [|apply filter_In; auto using Nat.eqb_refl].
    apply in_interior in Hc as ([|u] & Hu & H); [easy|]. apply expanded_leaf in H. apply in_seq.
    specialize (Each (S u)). lia.
  - rewrite length_flat_map. apply sum_le. intros l _.
    apply Nat.min_glb; [apply interior_at_cells|apply interior_at_most, Each].
Qed.

Theorem evaluations_bound : Statements.evaluations_bound.
Proof.
  intros M most t _ Rise Most. rewrite (evaluations_by_visits M most t (limits t)).
  - apply le_n_S, Nat.mul_le_mono_l, sum_le. intros l _. apply Nat.min_le_compat_l, Nat.mul_le_mono_r.
    unfold visits, history. now rewrite length_filter, map_length, seq_length.
  - intros u Hu. pose proof (level_le u). specialize (Rise u t). split; [lia|auto].
Qed.

Theorem expansions_bound : Statements.expansions_bound.
Proof.
  intros M t _ Q. subst Q. split; [apply leaves_NoDup|]. destruct t; [split; [simpl; lia|easy]|]. split.
  - rewrite <- cells_length. apply NoDup_incl_length; [apply leaves_NoDup|].
    now intros c [[H%evaluated_cell _]%in_leaves <-]%expanded_leaf.
  - intros T a b [V Ha]%in_expanded [_ Hb]%in_expanded. rewrite (chosen_select t a V) in *.
    eauto using select_antichain.
Qed.
