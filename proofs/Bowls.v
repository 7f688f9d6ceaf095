(** The Euclidean theorem. A centre that weakly dominates c is no farther than c from any point of the hull. *)

From Coq Require Import QArith Lqa.
From Mosoo Require Export Witness.
Open Scope nat_scope.

Lemma same_digits K n : 1 <= K -> forall a b, a < K ^ n -> b < K ^ n ->
  (forall i, i < n -> (a / K ^ i) mod K = (b / K ^ i) mod K) -> a = b.
Proof.
  intros HK. induction n as [|n IH]; intros a b Ha Hb Same; [simpl in *; lia|].
  assert (a / K = b / K).
  { apply IH; try (apply Nat.div_lt_upper_bound; [lia|easy]). intros i Hi.
    rewrite !Nat.div_div by (try apply Nat.pow_nonzero; lia). apply (Same (S i)). lia. }
  specialize (Same 0). rewrite Nat.pow_0_r, !Nat.div_1_r in Same.
  rewrite (Nat.div_mod a K), (Nat.div_mod b K), Same by lia. congruence.
Qed.

Section Grid.
  Context {M : Search}.
  Variables (K n : nat) (all_at_once : bool).
  Hypotheses (Hn : 1 <= n) (HB : B = children K n all_at_once).
  Notation part := (part K n all_at_once).
  Notation slot := (slot K n all_at_once).
  Notation slots := (slots K n all_at_once).

  Lemma K_positive child : child < B -> 1 <= K.
  Proof. rewrite HB. unfold children. destruct K, all_at_once; try rewrite Nat.pow_0_l; lia. Qed.

  Lemma parts_alike l i a b : a < B -> b < B -> part l i a = None /\ part l i b = None \/
    exists p q, part l i a = Some p /\ part l i b = Some q /\ p < K /\ q < K.
  Proof.
    intros Ha Hb. pose proof (K_positive a Ha). rewrite HB in *. unfold Statements.part, children in *.
    destruct all_at_once; [|destruct (_ =? _); eauto 8]. right. do 2 eexists. repeat split; apply Nat.mod_upper_bound; lia.
  Qed.

  Lemma same_parts l a b : a < B -> b < B -> (forall i, i < n -> part l i a = part l i b) -> a = b.
  Proof.
    intros Ha Hb Same. pose proof (K_positive a Ha). rewrite HB in *. unfold Statements.part, children in *.
    destruct all_at_once.
    - apply (same_digits K n); auto. intros i Hi. specialize (Same (n - 1 - i) ltac:(lia)).
      replace (n - 1 - (n - 1 - i)) with i in Same by lia. congruence.
    - specialize (Same (l mod n) ltac:(apply Nat.mod_upper_bound; lia)). rewrite Nat.eqb_refl in Same. congruence.
  Qed.

  Lemma same_grid i l : forall a b, In a (cells l) -> In b (cells l) -> slots a i = slots b i /\ slot a i < slots a i.
  Proof.
    induction l as [|l IH]; [intros a b [<-|[]] [<-|[]]; simpl; lia|].
    intros a' b' (u & a & -> & Hu & Ha)%in_cells (v & b & -> & Hv & Hb)%in_cells. destruct (IH a b Ha Hb).
    cbn [Statements.slot Statements.slots]. rewrite (cells_depth _ _ Ha), (cells_depth _ _ Hb).
    destruct (parts_alike l i u v Hu Hv) as [[-> ->]|(p & q & -> & -> & ? & _)]; nia.
  Qed.

  Lemma same_slots l : forall a b, In a (cells l) -> In b (cells l) -> (forall i, i < n -> slot a i = slot b i) -> a = b.
  Proof.
    induction l as [|l IH]; [now intros a b [<-|[]] [<-|[]]|].
    intros a' b' (u & a & -> & Hu & Ha)%in_cells (v & b & -> & Hv & Hb)%in_cells Same.
    assert (Both : forall i, i < n -> slot a i = slot b i /\ part l i u = part l i v).
    { intros i Hi. specialize (Same i Hi). cbn [Statements.slot] in Same.
      rewrite (cells_depth _ _ Ha), (cells_depth _ _ Hb) in Same.
      destruct (parts_alike l i u v Hu Hv) as [[E F]|(p & q & E & F & Hp & Hq)]; rewrite E, F in *; [easy|].
      now destruct (Nat.div_mod_unique _ _ _ _ _ Hp Hq Same) as [-> ->]. }
    f_equal; [apply (same_parts l)|apply IH]; auto; apply Both.
  Qed.
End Grid.

Section Distances.
  Local Open Scope Q_scope.

  Lemma total_linear g h e p q k : (forall i, (i < k)%nat -> e i == p * g i + q * h i) ->
    total e k == p * total g k + q * total h k.
  Proof. induction k as [|k IH]; intros E; cbn [total]; [ring|]. rewrite IH, E by auto. ring. Qed.

  Lemma total_above g k : (forall i, (i < k)%nat -> 0 <= g i) -> 0 <= total g k /\ forall i, (i < k)%nat -> g i <= total g k.
  Proof.
    induction k as [|k IH]; intros P; cbn [total]; [split; [lra|lia]|]. destruct IH as [T Each]; [auto|].
    specialize (P k ltac:(lia)). split; [lra|]. intros i Hi.
    destruct (Nat.eq_dec i k) as [->|]; [|specialize (Each i ltac:(lia))]; lra.
  Qed.

  (** How much farther a is than c from z along one coordinate, in squares. It is affine in z. *)
  Definition excess (a c z : Q) := (a - z) * (a - z) - (c - z) * (c - z).

  Lemma nearer_to_hull {M : Search} n optima z a c : in_hull n optima z ->
    (forall j, (j < m)%nat -> squared_distance n a (optima j) <= squared_distance n c (optima j)) ->
    total (fun i => excess (a i) (c i) (z i)) n <= 0.
  Proof.
    intros (w & Positive & One & Z) Nearer.
    set (mixed k i := total w k * (a i * a i - c i * c i) - 2 * (a i - c i) * total (fun j => w j * optima j i) k).
    assert (Mixed : forall k, (k <= m)%nat -> total (mixed k) n <= 0).
    { induction k as [|k IH]; intros Hk.
      - rewrite (total_linear a a _ 0 0); [lra|]. intros. unfold mixed. cbn [total]. ring.
      - rewrite (total_linear (mixed k) (fun i => excess (a i) (c i) (optima k i)) _ 1 (w k))
          by (intros; unfold mixed, excess; cbn [total]; ring).
        specialize (IH ltac:(lia)). specialize (Nearer k Hk). specialize (Positive k Hk).
        assert (total (fun i => excess (a i) (c i) (optima k i)) n ==
          1 * squared_distance n a (optima k) + -1 * squared_distance n c (optima k))
          by (apply total_linear; intros; unfold excess; ring).
        nra. }
    rewrite (total_linear (mixed m) a _ 1 0); [specialize (Mixed m (le_n _)); lra|].
    intros i Hi. unfold mixed, excess. rewrite One, <- (Z i Hi). ring.
  Qed.

  Lemma whole_lt p q : (p < q)%nat -> whole p + 1 <= whole q.
  Proof. intros L. unfold whole. change 1 with (inject_Z 1). rewrite <- inject_Z_plus, <- Zle_Qle. lia. Qed.

  (** Along a side with N cells, the centre of the cell q of z is nearer to z than that of any other cell p. *)
  Lemma own_centre_nearest p q N z : (p < N)%nat -> p <> q ->
    (q = O \/ whole q < z * whole N) -> (S q = N \/ z * whole N < whole q + 1) ->
    0 < excess ((whole p + (1 # 2)) / whole N) ((whole q + (1 # 2)) / whole N) z.
  Proof.
    intros Hp Other Left Right. assert (HN : 0 + 1 <= whole N) by (apply (whole_lt 0); lia).
    set (e := excess _ _ z).
    setoid_replace e with ((whole p - whole q) * (whole p + whole q + 1 - 2 * (z * whole N)) / (whole N * whole N))
      by (unfold e, excess; field; lra).
    apply Qlt_shift_div_l; [nra|]. rewrite Qmult_0_l. revert Left Right. generalize (z * whole N). intros u Left Right.
    destruct (le_lt_dec p q).
    - pose proof (whole_lt p q ltac:(lia)). destruct Left; [lia|nra].
    - pose proof (whole_lt q p ltac:(lia)). destruct Right; [lia|nra].
  Qed.
End Distances.

Theorem squares_are_bowls : Statements.squares_are_bowls.
Proof. split; [easy|]. intros a b j _. apply Qle_bool_iff. Qed.

Theorem bowls_have_rank_0 : Statements.bowls_have_rank_0.
Proof.
  intros M K n all_at_once optima z c Hn [_ Odd] [HB Rises] Hull C Clear.
  rewrite rank_no_worse. unfold no_worse. rewrite Odd.
  enough (length (filter (fun b => weakly_dominates (value b) (value c)) (cells (depth c))) <= length [c])
    by (simpl in *; lia).
  apply NoDup_incl_length; [apply NoDup_filter, cells_NoDup|]. intros a [A W]%filter_In. left. symmetry.
  rewrite weakly_true in W. set (g i := excess (midpoint K n all_at_once a i) (midpoint K n all_at_once c i) (z i)).
  assert (Total : (total g n <= 0)%Q) by (apply (nearer_to_hull n optima); auto).
  assert (Each : forall i, i < n -> slot K n all_at_once a i = slot K n all_at_once c i /\ (g i == 0)%Q \/ (0 < g i)%Q).
  { intros i Hi. destruct (same_grid K n all_at_once Hn HB i _ a c A C) as [E Within], (Clear i Hi).
    unfold g, midpoint. rewrite E in *.
    destruct (Nat.eq_dec (slot K n all_at_once a i) (slot K n all_at_once c i)) as [->|]; [|auto using own_centre_nearest].
    left. split; [easy|]. unfold excess. ring. }
  destruct (total_above g n) as [_ Below]; [intros i [[_ ?]|?]%Each; lra|].
  apply (same_slots K n all_at_once Hn HB _ a c A C). intros i Hi. specialize (Below i Hi).
  destruct (Each i Hi); [easy|lra].
Qed.

Theorem bowls_never_wait : Statements.bowls_never_wait.
Proof.
  intros M K n all_at_once optima z x t Hn Odd Sel Bowls Hull Hx Clear.
  apply (rule_sharp M x (fun _ => 0) t (proj1 Odd) Sel Hx); [|easy]. intros l _.
  rewrite (bowls_have_rank_0 M K n all_at_once optima z); auto. rewrite (chain_depth x Hx). now apply chain_cell.
Qed.
