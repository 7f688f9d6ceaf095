(** The counting lemma under each of the three clocks, and the depths that they give. *)

From Mosoo Require Export Sweeps.

Section Counting.
  Context {M : Search}.

  Lemma in_history t s : In s (history t) <-> exists u, 1 <= u <= t /\ s = run u.
  Proof.
    unfold history. rewrite in_map_iff. setoid_rewrite in_seq. split; intros (u & ? & ?); exists u; split; auto; lia.
  Qed.

  Lemma longest_le t W : longest (history t) <= W <-> forall u, 1 <= u <= t -> u <= began (run u) + W.
  Proof.
    unfold longest. rewrite list_max_le, Forall_map, Forall_forall. setoid_rewrite in_history. split.
    - intros H u Hu. specialize (H (run u) (ex_intro _ u (conj Hu eq_refl))). rewrite time_run in H. lia.
    - intros H s (u & Hu & ->). rewrite time_run. specialize (H u Hu). lia.
  Qed.

  Lemma clears_true h s : clears h s = true <-> h <= level s \/ height s <= level s.
  Proof. unfold clears. now rewrite orb_true_iff, !Nat.leb_le. Qed.

  (** While hmax allows depth h, a sweep goes on until it has cleared it. *)
  Lemma clears_or_goes_on h s k : (forall u, s < u <= s + k -> h <= limits u) ->
    (exists u, s <= u < s + k /\ began (run u) = began (run s) /\ clears h (run u) = true) \/
    began (run (s + k)) = began (run s) /\ level (run (s + k)) = level (run s) + k.
  Proof.
    induction k; intros Allowed; [rewrite Nat.add_0_r; lia|].
    destruct IHk as [(u & Hu & H)|[E L]]; [intros; apply Allowed; lia|left; exists u; split; [lia|easy]|].
    rewrite Nat.add_succ_r in *. destruct (step_cases (s + k)); [right; lia|].
    left. exists (s + k). rewrite clears_true. specialize (Allowed (S (s + k))). lia.
  Qed.

  Variables (G U : list cell) (t h : nat) (target : cell).
  Hypothesis HP : proper.
  Hypothesis parents : forall i c, In (i :: c) G -> i < B /\ In c G.
  Hypothesis inside : forall c, In c G -> depth c <= h /\ In c U.
  Let leaf_of_G a c := In c G /\ In c (leaves (run a)).
  Hypothesis spends : forall u c, leaf_of_G (began (run (S u))) c ->
    (forall b, leaf_of_G (began (run (S u))) b -> depth c <= depth b) -> level (run (S u)) = depth c ->
    exists b, In b U /\ expanded_in_sweep (S u) b.
  (** Suppose that a cell of G is not expanded at t. *)
  Hypothesis (target_in : In target G) (missed : ~ expanded_by t target).

  (** The sweep that began after iteration a has expanded a cell of U by t. *)
  Let fruitful a := exists u c, u <= t /\ began (run u) = a /\ In c (expanded (run u)) /\ In c U.

  Lemma few_fruitful sweeps : NoDup sweeps -> (forall a, In a sweeps -> fruitful a) -> length sweeps < length U.
  Proof.
    intros ND All.
    assert (exists l, length l = length sweeps /\ NoDup l /\
      forall c, In c l ->
        In c U /\ exists u, u <= t /\ In c (expanded (run u)) /\ In (began (run u)) sweeps) as (l & <- & Nl & Hl).
    { induction ND as [|a sweeps Na _ IH]; [exists []; repeat split; try easy; constructor|].
      destruct IH as (l & Len & Nl & Hl); [auto with datatypes|].
      destruct (All a) as (u & c & Hu & <- & Hc & Uc); [now left|].
      exists (c :: l). split; [simpl; congruence|]. split.
      - constructor; [|easy]. intros (_ & v & _ & Hv & I)%Hl. now rewrite (expanded_once u v c) in Na.
      - intros b [<-|(? & v & ? & ? & ?)%Hl]; simpl; eauto 8. }
    apply (NoDup_incl_length (l := target :: l)).
    - constructor; [|easy]. intros (_ & u & ? & ? & _)%Hl. apply missed. now exists u.
    - intros c [<-|H%Hl]; [now apply inside|easy].
  Qed.

  Lemma shallowest_of_G a : a <= t -> exists c, leaf_of_G a c /\ forall b, leaf_of_G a b -> depth c <= depth b.
  Proof.
    intros Ha. destruct (leaf_above (fun c => In c G) a parents target) as (b & Hb); eauto using expanded_by_mono.
    assert (E : forall c, leaf_of_G a c <-> In c (filter (among (leaves (run a))) G)).
    { intros c. now rewrite filter_In, among_true. }
    setoid_rewrite E. apply (has_least (fun a b : cell => depth a <= depth b)) with b; try lia. now apply E.
  Qed.

  Lemma first_fruitful : 1 <= t -> fruitful 0.
  Proof.
    intros Ht. destruct (shallowest_of_G 0) as (c & [Gc [<-|[]]] & _); [lia|].
    assert (E : began (run 1) = 0) by (pose proof (began_lt 1); lia).
    destruct (spends 0 []) as (b & Ub & u & Hu & H); rewrite ?E; [split; [easy|now left]|simpl; lia| |].
    - pose proof (opening_le 0). change (shallowest (run 0)) with 0 in *. pose proof (level_in_sweep 1). rewrite E in *.
      cbn [length]. lia.
    - exists u, b. replace u with 1 in * by lia. auto.
  Qed.

  (** A sweep is fruitful unless G had a leaf, when it began, that is still below it. *)
  Lemma fruitful_or_above u : 1 <= u <= t ->
    fruitful (began (run u)) \/ exists c, leaf_of_G (began (run u)) c /\ level (run u) < depth c.
  Proof.
    intros Hu. pose proof (began_lt u). pose proof (level_in_sweep u). pose proof (in_sweep u) as Sweep.
    set (a := began (run u)) in *. destruct (shallowest_of_G a) as (c & Hc & Least); [lia|].
    destruct (le_lt_dec (depth c) (level (run u))); [left|eauto].
    pose proof (opening_le a). pose proof (shallowest_le _ _ (proj2 Hc)).
    set (v := a + (depth c - opening a)). destruct (Sweep (S v)) as [E L]; [lia|].
    destruct (spends v c) as (b & Ub & w & Hw & Hb); rewrite ?E; auto; [lia|].
    exists w, b. specialize (Sweep w). repeat split; auto; lia.
  Qed.

  Lemma clearing_fruitful u : 1 <= u <= t -> clears h (run u) = true -> fruitful (began (run u)).
  Proof.
    intros Hu C%clears_true. destruct (fruitful_or_above u Hu) as [|(c & [Gc Lc] & D)]; [easy|exfalso].
    pose proof (began_lt u). apply (leaf_stays _ u), height_ge in Lc; [apply inside in Gc; lia|lia|].
    intros v Hv. pose proof (in_sweep u v). pose proof (in_sweep u u). lia.
  Qed.

  Lemma sweeps_case : 1 <= t -> 1 + cleared (history t) h < length U.
  Proof.
    intros Ht. apply (few_fruitful (0 :: _)).
    - constructor; [|apply NoDup_nodup]. now intros [_ H]%nodup_In%filter_In.
    - intros a [<-|[(s & <- & [(u & Hu & ->)%in_history C]%filter_In)%in_map_iff _]%nodup_In%filter_In];
        auto using first_fruitful, clearing_fruitful.
  Qed.

  (** k fruitful sweeps, all begun before iteration s. *)
  Let fruitful_before k s := exists l, length l = k /\ NoDup l /\ forall a, In a l -> a < s /\ fruitful a.

  Lemma one_more k s s' : fruitful_before k s -> s <= began (run s') -> 1 <= s' -> fruitful (began (run s')) ->
    fruitful_before (S k) s'.
  Proof.
    intros (l & <- & ND & Hl) Gap H%began_lt F. exists (began (run s') :: l). split; [easy|]. split.
    - constructor; [|easy]. intros [? _]%Hl. lia.
    - intros a [<-|[? ?]%Hl]; split; auto; lia.
  Qed.

  Lemma none_yet : fruitful_before 0 0.
  Proof. exists []. repeat split; try easy. constructor. Qed.

  Lemma few_before k s : fruitful_before k s -> k < length U.
  Proof. intros (l & <- & ND & Hl). apply few_fruitful; [easy|apply Hl]. Qed.

  Hypothesis rising : nondecreasing limits t.

  Lemma mark_fruitful s : 1 <= s -> h <= limits s -> s + h <= t -> fruitful (began (run s)).
  Proof.
    intros Hs Allowed Ht. destruct (clears_or_goes_on h s h) as [(u & Hu & <- & C)|[<- L]].
    - intros u Hu. specialize (rising s u). lia.
    - apply clearing_fruitful; [lia|easy].
    - apply clearing_fruitful, clears_true; lia.
  Qed.

  Lemma marks_case k s : marks limits h k s -> s + h <= t -> k < length U.
  Proof.
    intros Marks Ht. enough (1 <= s /\ h <= limits s /\ fruitful_before k s) by now apply (few_before k s).
    induction Marks as [s|k s s' _ IH Gap].
    - repeat split; auto. apply (one_more 0 0); auto using none_yet, mark_fruitful; lia.
    - destruct IH as (? & ? & ?); [lia|]. pose proof (rising s s'). pose proof (sweep_length s').
      repeat split; try lia. apply (one_more k s); auto; try apply mark_fruitful; lia.
  Qed.

  Variable W : nat.
  Hypothesis short : forall u, 1 <= u <= t -> u <= began (run u) + W.

  (** A sweep that has run for W iterations is as deep as the one before it went. *)
  Lemma window_fruitful s : 1 <= s <= t -> h <= limits s -> s + W <= S t -> fruitful (began (run s)).
  Proof.
    intros Hs Allowed Ht. pose proof (began_lt s). pose proof (short s Hs).
    destruct (clears_or_goes_on h s (W - 1)) as [(u & Hu & <- & C)|[E L]].
    { intros u Hu. specialize (rising s u). lia. }
    { apply clearing_fruitful; [lia|easy]. }
    set (u := s + (W - 1)) in *. pose proof (short u).
    destruct s as [|a]; [lia|]. assert (Ea : began (run (S a)) = a) by lia.
    destruct (Nat.eq_dec a 0) as [->|]; [rewrite Ea; apply first_fruitful; lia|].
    destruct (fruitful_or_above u) as [F|(c & [Gc Lc] & D)]; [lia|congruence|exfalso].
    rewrite E, Ea in Lc. apply height_ge in Lc. apply inside in Gc.
    pose proof (began_lt a). pose proof (short a). pose proof (level_in_sweep a).
    assert (opening (began (run a)) <= opening a) by (apply opening_mono; [easy|intros ? ? ? ?; apply rising|]; lia).
    destruct (step_cases a); lia.
  Qed.

  Lemma length_case tau n : 1 <= tau <= t -> h <= limits tau -> tau - 1 + W * n <= t -> n < length U.
  Proof.
    intros Htau Allowed Ht. assert (1 <= W) by (pose proof (short tau); pose proof (began_lt tau); lia).
    enough (exists s, fruitful_before n s /\ (s = 0 \/ s + W <= tau + W * n)) as (s & F & _) by eauto using few_before.
    induction n; [eauto using none_yet|]. destruct IHn as (s & F & Hs); [lia|].
    exists (tau + W * n). split; [|lia]. pose proof (short (tau + W * n)). pose proof (rising tau (tau + W * n)).
    apply (one_more n s); auto; try apply window_fruitful; lia.
  Qed.
End Counting.

Theorem counting_lemma : Statements.counting_lemma.
Proof.
  intros M G U t h n HP Up Inside Spends Len Enough c Hc. destruct (expanded_dec t c) as [|Missed]; [easy|exfalso].
  destruct Enough as [tau W Rise Short Htau Allowed Ht|Ht Hn|k s Rise Marks Hn Ht].
  - rewrite longest_le in Short. enough (n < length U) by lia. eapply length_case; eauto.
  - enough (1 + cleared (history t) h < length U) by lia. eapply sweeps_case; eauto.
  - enough (k < length U) by lia. eapply marks_case; eauto.
Qed.

Section Depths.
  Context {M : Search}.

  Lemma reaches_least N t n test :
    (forall h, h < n -> test h = false -> enough t h (sum N (S h))) -> reaches N t (least n test).
  Proof. intros H. destruct (least_spec n test) as (L & _ & F). destruct (least n test); [easy|]. apply H; auto. Qed.

  Lemma reaches_by_length H W N t : (forall u, 1 <= u -> limits u = H u) -> nondecreasing limits t ->
    longest (history t) <= W -> reaches N t (depth_by_length H W N t).
  Proof.
    intros E Rise Short. apply reaches_least.
    intros h _ (tau & Htau%in_seq & [A%Nat.leb_le T%Nat.leb_le]%andb_true_iff)%negb_false_iff%any_true.
    apply (by_length _ _ _ tau W); auto; rewrite ?E; lia.
  Qed.

  Lemma scheduled_limits H t : scheduled H t -> (forall u, 1 <= u -> limits u = H u) /\ nondecreasing limits t.
  Proof.
    intros [E Rise]. assert (L : forall u, 1 <= u -> limits u = H u).
    { intros [|u] ?; [lia|]. change (limits (S u)) with (hmax (run u)). now rewrite E, time_run. }
    split; [easy|]. intros u v ? ?. rewrite !L by lia. auto.
  Qed.

  Lemma longest_with_no_run H t : scheduled H t -> longest (history t) <= H t + 1.
  Proof.
    intros [E Rise]%scheduled_limits. apply longest_le. intros u Hu.
    pose proof (sweep_length u). specialize (Rise u t). rewrite <- E; lia.
  Qed.

  Lemma greedy_marks_valid H h n : (forall u, 1 <= u -> limits u = H u) ->
    let (k, s) := greedy_marks H h n in k = 0 \/ marks limits h k s /\ s <= n.
  Proof.
    intros E. unfold greedy_marks. induction n; [now left|]. rewrite seq_S, fold_left_app.
    destruct (fold_left _ (seq 1 n)) as [k s]. cbn [fold_left]. rewrite <- E by lia.
    destruct (Nat.eqb_spec k 0) as [->|].
    - destruct (Nat.leb_spec h (limits (1 + n))); [right|now left]. split; [constructor|]; lia.
    - destruct IHn as [|[Marks ?]]; [easy|].
      destruct (Nat.ltb_spec (s + limits (1 + n)) (1 + n)); right; eauto using marks.
  Qed.
End Depths.

Theorem length_on_a_run : Statements.length_on_a_run.
Proof. intros M N t Rise. now apply reaches_by_length. Qed.

Theorem length_with_no_run : Statements.length_with_no_run.
Proof. intros M H N t S. destruct (scheduled_limits H t S). auto using reaches_by_length, longest_with_no_run. Qed.

Theorem sweeps_on_a_run : Statements.sweeps_on_a_run.
Proof.
  intros M N t. apply reaches_least. unfold history at 1. rewrite map_length, seq_length.
  intros h Hh T%Nat.ltb_ge. apply by_sweeps; lia.
Qed.

Theorem marks_with_no_run : Statements.marks_with_no_run.
Proof.
  intros M H N t [E Rise]%scheduled_limits. apply reaches_least. intros h Hh T%Nat.ltb_ge.
  pose proof (greedy_marks_valid H h (t - h) E) as Valid. destruct (greedy_marks H h (t - h)) as [k s]. cbn [fst] in T.
  destruct Valid as [|[Marks ?]]; [lia|]. apply (by_marks _ _ _ k s); auto; lia.
Qed.
