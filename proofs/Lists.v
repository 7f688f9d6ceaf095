(** Facts about lists, and about the small helpers of Statements.v. *)

From Coq Require Export List Arith Bool Lia.
From Mosoo Require Export Statements.
Export ListNotations.

Lemma any_true {A} (test : A -> bool) l : any test l = true <-> exists a, In a l /\ test a = true.
Proof.
  unfold any. destruct (find test l) eqn:E; split; try easy.
  - eauto using find_some.
  - intros (a & Ha & Ta). now rewrite (find_none _ _ E a Ha) in Ta.
Qed.

Lemma any_false {A} (test : A -> bool) l : any test l = false <-> forall a, In a l -> test a = false.
Proof.
  rewrite <- not_true_iff_false, any_true. split.
  - intros H a Ha. apply not_true_iff_false. eauto.
  - intros H (a & Ha & Ta). now rewrite H in Ta.
Qed.

Lemma all_true {A} (test : A -> bool) l : all test l = true <-> forall a, In a l -> test a = true.
Proof. unfold all. rewrite negb_true_iff, any_false. now setoid_rewrite negb_false_iff. Qed.

Lemma among_true l c : among l c = true <-> In c l.
Proof. unfold among. now destruct in_dec. Qed.

Lemma among_false l c : among l c = false <-> ~ In c l.
Proof. now rewrite <- among_true, not_true_iff_false. Qed.

Lemma least_spec n test :
  least n test <= n /\ (least n test < n -> test (least n test) = true) /\ forall h, h < least n test -> test h = false.
Proof.
  assert (G : forall a, let r := match find test (seq a n) with Some h => h | None => a + n end in
    r <= a + n /\ (r < a + n -> test r = true) /\ forall h, a <= h < r -> test h = false).
  { induction n as [|n IH]; intros a; simpl; [repeat split; lia|].
    destruct (test a) eqn:E; [repeat split; auto; lia|].
    rewrite <- Nat.add_succ_comm. destruct (IH (S a)) as (I1 & I2 & I3). repeat split; auto.
    intros h Hh. destruct (Nat.eq_dec a h); [now subst|apply I3; lia]. }
  destruct (G 0) as (I1 & I2 & I3). repeat split; auto. intros h Hh. apply I3. split; [lia|exact Hh].
Qed.

Lemma sum_S N n : sum N (S n) = sum N n + N n.
Proof. unfold sum. rewrite seq_S, map_app, list_sum_app. simpl. lia. Qed.

Lemma sum_le N N' n : (forall l, l < n -> N l <= N' l) -> sum N n <= sum N' n.
Proof. induction n; intros H; [easy|]. rewrite !sum_S. apply Nat.add_le_mono; auto. Qed.

Lemma length_flat_map {A B} (g : A -> list B) l : length (flat_map g l) = list_sum (map (fun a => length (g a)) l).
Proof. induction l; simpl; [easy|]. now rewrite app_length, IHl. Qed.

Lemma length_flat_map_const {A B} (g : A -> list B) k l :
  (forall a, length (g a) = k) -> length (flat_map g l) = k * length l.
Proof. intros H. induction l; simpl; [lia|]. rewrite app_length, IHl, H. lia. Qed.

Lemma length_filter {A} (test : A -> bool) l : length (filter test l) <= length l.
Proof. induction l; simpl; [easy|]. destruct test; simpl; lia. Qed.

Lemma NoDup_append {A} (l k : list A) : NoDup l -> NoDup k -> (forall a, In a l -> ~ In a k) -> NoDup (l ++ k).
Proof.
  induction 1; simpl; intros Hk D; [easy|]. constructor; [|auto].
  rewrite in_app_iff. specialize (D x). tauto.
Qed.

Lemma NoDup_map_on {A B} (g : A -> B) l :
  NoDup l -> (forall a b, In a l -> In b l -> g a = g b -> a = b) -> NoDup (map g l).
Proof.
  induction 1; simpl; intros I; constructor; [|auto].
  rewrite in_map_iff. intros (b & E & Hb). apply I in E; auto. now subst.
Qed.

Lemma in_children (parts : list nat) (l : list cell) c :
  In c (flat_map (fun p => map (fun i => i :: p) parts) l) <-> exists i p, c = i :: p /\ In i parts /\ In p l.
Proof.
  rewrite in_flat_map. setoid_rewrite in_map_iff.
  split; [intros (p & ? & i & ? & ?)|intros (i & p & ? & ? & ?)]; eauto 6.
Qed.

Lemma NoDup_children (parts : list nat) (l : list cell) :
  NoDup parts -> NoDup l -> NoDup (flat_map (fun p => map (fun i => i :: p) parts) l).
Proof.
  intros Hp. induction 1; simpl; [constructor|]. apply NoDup_append; auto.
  - apply NoDup_map_on; congruence.
  - intros c (i & <- & _)%in_map_iff (k & p & [= _ <-] & _ & I)%in_children. auto.
Qed.

Lemma list_max_ge l a : In a l -> a <= list_max l.
Proof. revert a. apply Forall_forall. now apply list_max_le. Qed.

(** A list that is not empty has a least member, in any total preorder. *)
Lemma has_least {A} (R : A -> A -> Prop) : (forall a b, R a b \/ R b a) -> (forall a b c, R a b -> R b c -> R a c) ->
  forall l x, In x l -> exists a, In a l /\ forall b, In b l -> R a b.
Proof.
  intros Total Trans l. assert (Refl : forall a, R a a) by (intros a; now destruct (Total a a)).
  induction l as [|c [|d l] IH]; intros x Hx; [easy| |].
  - exists c. split; [now left|]. now intros b [<-|[]].
  - destruct (IH d) as (a & Ha & L); [now left|]. destruct (Total a c).
    + exists a. split; [now right|]. intros b [<-|Hb]; auto.
    + exists c. split; [now left|]. intros b [<-|Hb]; eauto.
Qed.
