(** The problems |x − o_j| on [0, 1] meet the hypotheses of the rules. *)

From Coq Require Export ZArith QArith Qabs Qround Lqa.
From Mosoo Require Export SquareRoot.
Open Scope Q_scope.

(** Splits every absolute value into its two cases. *)
Lemma abs_cases x : 0 <= x /\ Qabs x == x \/ x <= 0 /\ Qabs x == - x.
Proof. destruct (Qlt_le_dec x 0); auto using Qabs_pos, Qabs_neg, Qlt_le_weak. Qed.

Ltac split_abs := repeat match goal with
  | |- context [Qabs ?x] => let a := fresh "a" in pose proof (abs_cases x); set (a := Qabs x) in *; clearbody a
  | _ : context [Qabs ?x] |- _ => let a := fresh "a" in pose proof (abs_cases x); set (a := Qabs x) in *; clearbody a
  end.
Ltac abs_lra := unfold f, in_domain in *; split_abs; lra.

Section Geometry.
  Variable K : nat.
  Hypothesis HK : (2 <= K)%nat.
  Let k := inject_Z (Z.of_nat K).

  Lemma two_le_k : 2 <= k.
  Proof. unfold k, Qle. simpl. lia. Qed.

  Lemma parts_S h : parts K (S h) = k * parts K h.
  Proof. unfold parts. now rewrite Nat2Z.inj_succ, Z.pow_succ_r, inject_Z_mult by lia. Qed.

  Lemma parts_pos h : 0 < parts K h.
  Proof. induction h; [easy|]. rewrite parts_S. pose proof two_le_k. nra. Qed.

  Lemma radius_parts h : radius K h * parts K h == 1 # 2.
  Proof. unfold radius. pose proof (parts_pos h). field. lra. Qed.

  Lemma radius_S h : 0 < radius K (S h) <= radius K h.
  Proof.
    pose proof (radius_parts h). pose proof (radius_parts (S h)). pose proof (parts_pos h).
    pose proof (parts_pos (S h)).
    assert (parts K h <= parts K (S h)) by (rewrite parts_S; pose proof two_le_k; nra).
    assert (0 < radius K (S h)) by nra. nra.
  Qed.

  Lemma radius_shrinks l g : (l <= g)%nat -> radius K g <= radius K l.
  Proof. induction 1 as [|g]; [lra|]. pose proof (radius_S g). lra. Qed.

  Lemma radius_vanishes e : 0 < e -> exists h, radius K h < e.
  Proof.
    intros He. exists (Z.to_nat (Zpos (Qden e))). set (h := Z.to_nat _).
    assert (1 <= e * parts K h).
    { pose proof (Z.pow_gt_lin_r (Z.of_nat K) (Z.of_nat h)). unfold parts, Qle, Qlt in *. simpl in *. nia. }
    pose proof (radius_parts h). pose proof (parts_pos h). nra.
  Qed.

  Lemma holds_near c x : holds K c x <-> Qabs (x - centre K c) <= radius K (depth c).
  Proof.
    pose proof (parts_pos (depth c)). pose proof (radius_parts (depth c)).
    assert (centre K c * parts K (depth c) == inject_Z (index K c) + (1 # 2)) by (unfold centre; field; lra).
    rewrite Qabs_Qle_condition. unfold holds. split; intros [? ?]; split; nra.
  Qed.

  (** The cell at depth l that holds x. *)
  Fixpoint home x l : cell := match l with
    | O => []
    | S l => Z.to_nat (Z.min (Z.of_nat K - 1) (Qfloor (x * parts K (S l)) - Z.of_nat K * index K (home x l))) :: home x
      l
    end.

  Lemma home_depth x l : depth (home x l) = l.
  Proof. induction l; simpl; congruence. Qed.

  Lemma home_holds x l : in_domain x -> holds K (home x l) x.
  Proof.
    intros Hx. unfold holds. rewrite home_depth. induction l.
    - change (0 <= x * 1 <= 0 + 1). unfold in_domain in Hx. lra.
    - cbn [home index]. set (i := index K (home x l)) in *. set (y := x * parts K (S l)). pose proof two_le_k.
      assert (Y : inject_Z (Z.of_nat K * i) <= y <= inject_Z (Z.of_nat K * i + Z.of_nat K)).
      { unfold y. rewrite parts_S, inject_Z_plus, inject_Z_mult. fold k. nra. }
      pose proof (Qfloor_resp_le _ _ (proj1 Y)) as Low. rewrite Qfloor_Z in Low.
      change 1 with (inject_Z 1). rewrite <- inject_Z_plus. split.
      + eapply Qle_trans; [|apply Qfloor_le]. rewrite <- Zle_Qle. lia.
      + destruct (Z_le_gt_dec (Z.of_nat K * i + Z.of_nat K) (Qfloor y));
          (eapply Qle_trans; [apply Y + apply Qlt_le_weak, Qlt_floor|]; rewrite <- Zle_Qle; lia).
  Qed.

  Lemma home_near x l : in_domain x -> Qabs (x - centre K (home x l)) <= radius K l.
  Proof. intros H%(home_holds x l)%holds_near. now rewrite home_depth in H. Qed.

  Variables (optima : list Q) (hmax : state -> nat) (start : Start) (ties : Ties) (selection : Selection).
  Let M := line K optima hmax start ties selection.

  Lemma home_chain x : @chain M (home x).
  Proof. split; [easy|]. intros l. eexists. split; [|reflexivity]. change (@B M) with K. lia. Qed.

  Lemma index_injective l : forall a b, In a (@cells M l) -> In b (@cells M l) -> index K a = index K b -> a = b.
  Proof.
    induction l; [now intros a b [<-|[]] [<-|[]]|].
    intros a b (i & p & -> & Hi & Hp)%in_cells (j & q & -> & Hj & Hq)%in_cells E. simpl in E, Hi, Hj.
    assert (index K p = index K q) by nia. f_equal; [nia|auto].
  Qed.

  (** At most two cells at one depth hold x. *)
  Lemma few_hold x test l : (forall c, In c (@cells M l) -> test c = true -> holds K c x) ->
    (@count M test l <= line_counts l)%nat.
  Proof.
    intros Holds. destruct l as [|l]; [apply (length_filter test [[]])|]. set (i := Qfloor (x * parts K (S l))).
    unfold count. rewrite <- (map_length (index K)). apply (NoDup_incl_length (l' := [i; (i - 1)%Z])).
    - apply NoDup_map_on; [apply NoDup_filter, cells_NoDup|].
      intros a b [Ha _]%filter_In [Hb _]%filter_In. now apply (index_injective (S l)).
    - intros n (c & <- & [Hc T]%filter_In)%in_map_iff. destruct (Holds c Hc T) as [Low High].
      rewrite (cells_depth _ _ Hc) in *. change 1 with (inject_Z 1) in High. rewrite <- inject_Z_plus in High.
      apply Qfloor_resp_le in Low, High. rewrite Qfloor_Z in *. fold i in Low, High. simpl. lia.
  Qed.

  Lemma cell_in_domain l : forall c, In c (@cells M l) -> in_domain (centre K c).
  Proof.
    assert (G : forall c, In c (@cells M l) -> (0 <= index K c /\ index K c + 1 <= Z.of_nat K ^ Z.of_nat l)%Z).
    { induction l; [now intros c [<-|[]]|]. intros c (i & p & -> & Hi & Hp%IHl)%in_cells.
      rewrite Nat2Z.inj_succ, Z.pow_succ_r by lia. simpl in Hi. cbn [index]. nia. }
    intros c Hc. destruct (G c Hc) as [Low High]. rewrite Zle_Qle in Low, High. rewrite inject_Z_plus in High.
    fold (parts K l) in High. unfold centre. rewrite (cells_depth _ _ Hc). unfold inject_Z at 1 in Low.
    change (inject_Z 1) with 1 in High.
    split; [apply Qle_shift_div_l|apply Qle_shift_div_r]; auto using parts_pos; lra.
  Qed.
End Geometry.

(** Every point is weakly dominated by one that has, on each side, an optimum or the end of the domain. *)
Lemma flanked (optima : list Q) x : optima <> [] -> in_domain x -> exists z, in_domain z /\
  (forall o, In o optima -> Qabs (z - o) <= Qabs (x - o)) /\
  (z == 1 \/ exists o, In o optima /\ o <= z) /\ (z == 0 \/ exists o, In o optima /\ z <= o).
Proof.
  intros Some Hx. assert (exists o, In o optima) as [o Ho] by (destruct optima as [|o]; [easy|exists o; now left]).
  destruct (has_least Qle) with (3 := Ho) as (a & Ia & La); [intros; lra..|].
  destruct (has_least (fun a b => b <= a)) with (3 := Ho) as (b & Ib & Lb); [intros; lra..|].
  assert (exists z, in_domain z /\ (z == x \/ x <= z <= a \/ b <= z <= x) /\ (z == 1 \/ a <= z) /\ (z == 0 \/ z <= b))
    as (z & Hz & Moves & Left & Right).
  { pose proof (La b Ib). unfold in_domain in *.
    destruct (Qlt_le_dec x a); [destruct (Qlt_le_dec 1 a); [exists 1|exists a]; lra|].
    destruct (Qlt_le_dec b x); [destruct (Qlt_le_dec b 0); [exists 0|exists b]; lra|]. exists x. lra. }
  exists z. split; [easy|]. split; [intros p Hp; specialize (La p Hp); specialize (Lb p Hp); abs_lra|].
  split; [destruct Left|destruct Right]; eauto.
Qed.

Lemma line_proper K optima hmax start ties selection :
  (2 <= K)%nat -> optima <> [] -> @proper (line K optima hmax start ties selection).
Proof. intros ? ?. split; [easy|]. destruct optima; [easy|simpl; lia]. Qed.

Theorem line_loss : Statements.line_loss.
Proof.
  intros K optima hmax start ties selection t d j M HK Hj Ho Reach. set (o := nth j optima 0) in *.
  assert (Near : forall c, @near_optimal M j (fun _ => 0) (radius K) c = true <-> holds K c o).
  { intros c. unfold near_optimal. simpl. rewrite Qle_bool_iff, holds_near by easy. unfold f. fold o.
    split; intros; abs_lra. }
  destruct (rule_proved_loss M j (home K o) (fun _ => 0) (radius K) line_counts t d) as (c & Ec & Hc%Qle_bool_iff);
    auto.
  - apply line_proper; [easy|]. intros ->. simpl in Hj. lia.
  - split; [easy|]. split; [now apply home_chain|]. split; [|split].
    + intros l g [L _]. now apply Qle_bool_iff, radius_shrinks.
    + intros l _. now apply Near, home_holds.
    + intros l _. apply few_hold with o; [easy|]. intros c _. apply Near.
  - exists c. split; [easy|]. simpl in Hc. lra.
Qed.

Theorem line_epsilon : Statements.line_epsilon.
Proof.
  intros K optima hmax start ties t d M HK Some Reach x Hx.
  destruct (flanked optima x Some Hx) as (z & Hz & Better & Left & Right).
  assert (Rival : forall c, @rival M (f optima z) (fun _ => radius K) c = true <->
    forall o, In o optima -> Qabs (centre K c - o) <= Qabs (z - o) + radius K (depth c)).
  { intros c. unfold rival. rewrite weakly_true. split.
    - intros H o (j & Hj & <-)%(In_nth _ _ 0). now apply Qle_bool_iff, H.
    - intros H j Hj. now apply Qle_bool_iff, H, nth_In. }
  destruct (rule_front M (home K z) (f optima z) (fun _ => radius K) line_counts t d) as (_ & c & Ec & Hc); auto.
  - now apply line_proper.
  - now apply home_chain.
  - intros j _ l g [L _]. now apply Qle_bool_iff, radius_shrinks.
  - intros l _. apply Rival. intros o _. rewrite home_depth. pose proof (home_near K HK z l Hz). abs_lra.
  - intros l _. apply few_hold with z; [easy|]. intros c Hc%cell_in_domain R; [|easy]. rewrite Rival in R.
    apply holds_near, Qabs_Qle_condition; [easy|]. pose proof (radius_S K HK (depth c)). split.
    + destruct Left as [|(o & H'%R & ?)]; abs_lra.
    + destruct Right as [|(o & H'%R & ?)]; abs_lra.
  - exists c. split; [easy|]. intros j Hj.
    apply (Qle_trans _ (f optima z j + radius K d)); [now apply Qle_bool_iff, Hc|].
    now apply Qplus_le_l, Better, nth_In.
Qed.

Close Scope Q_scope.

Theorem line_rate : Statements.line_rate.
Proof.
  intros K optima start ties t HK Some. apply line_epsilon; auto. set (M := line _ _ _ _ _ _).
  assert (Sched : scheduled Nat.sqrt t) by (split; [easy|intros u v _ [L _]; now apply Nat.sqrt_le_mono]).
  destruct (scheduled_limits _ _ Sched) as [E Rise]. pose proof (Nat.mul_div_le (Nat.sqrt t) 3).
  destruct (Nat.sqrt t / 3) as [|h]; [easy|]. pose proof (Nat.sqrt_spec' t) as [Square _].
  assert (Total : sum line_counts (S h) = 2 * h + 1).
  { clear. induction h; [easy|]. rewrite sum_S, IHh. change (line_counts (S h)) with 2. lia. }
  unfold reaches. rewrite Total.
  apply (by_length _ _ _ (h * h + 1) (Nat.sqrt t + 1)); auto using longest_with_no_run; try nia.
  rewrite E by lia. apply Nat.sqrt_le_square. lia.
Qed.
