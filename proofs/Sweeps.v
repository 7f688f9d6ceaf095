(** S1 to S3, and the shape of a sweep. *)

From Mosoo Require Export Tree.

Section Sweeps.
  Context {M : Search}.

  Definition goes_on t := level (run t) <? min (limits (S t)) (height (run t)).
  Definition opening t := match start with Root => 0 | Shallowest => min (limits (S t)) (shallowest (run t)) end.

  Lemma step_cases t :
    goes_on t = true /\ level (run t) < min (limits (S t)) (height (run t)) /\
      began (run (S t)) = began (run t) /\ level (run (S t)) = S (level (run t)) \/
    goes_on t = false /\ min (limits (S t)) (height (run t)) <= level (run t) /\
      began (run (S t)) = t /\ level (run (S t)) = opening t.
  Proof.
    assert (shallowest (run t) <= height (run t)).
    { unfold shallowest. generalize (height (run t)). induction (map _ _); simpl; intros n; [|specialize (IHl n)]; lia.
      }
    unfold goes_on, opening, limits. cbn [run step began level limit]. rewrite time_run.
    destruct (Nat.ltb_spec (level (run t)) (min (hmax (run t)) (height (run t)))); [auto|].
    right. repeat split; auto. destruct start; lia.
  Qed.

  Lemma opening_le t : opening t <= limits (S t) /\ opening t <= shallowest (run t).
  Proof. unfold opening. destruct start; lia. Qed.

  Lemma level_le t : level (run t) <= limits t.
  Proof. destruct t; [easy|]. pose proof (opening_le t). destruct (step_cases t); lia. Qed.

  Lemma began_lt t : 1 <= t -> began (run t) < t.
  Proof.
    induction t; [easy|]. intros _. destruct (step_cases t); [|lia]. destruct t; [cbn in *|]; lia.
  Qed.

  (** The iterations of a sweep visit consecutive depths from its opening. *)
  Lemma in_sweep t : forall u, began (run t) < u <= t ->
    began (run u) = began (run t) /\ level (run u) + S (began (run t)) = opening (began (run t)) + u.
  Proof.
    induction t; intros u Hu; [lia|]. destruct (step_cases t) as [(_ & G & E & L)|(_ & _ & E & L)]; rewrite E in *.
    - destruct (Nat.eq_dec u (S t)) as [->|]; [|apply IHt; lia].
      assert (1 <= t) by (destruct t; [cbn in G|]; lia). pose proof (began_lt t). specialize (IHt t). lia.
    - replace u with (S t); lia.
  Qed.

  Lemma level_in_sweep t : 1 <= t -> level (run t) + S (began (run t)) = opening (began (run t)) + t.
  Proof. intros H%began_lt. apply in_sweep. lia. Qed.

  Lemma began_mono u t : u <= t -> began (run u) <= began (run t).
  Proof.
    induction 1 as [|t]; [easy|]. destruct (step_cases t); [lia|]. pose proof (began_lt t).
    destruct t; [cbn [run began] in *|]; lia.
  Qed.

  Lemma sweep_length t : t <= began (run t) + limits t + 1.
  Proof. pose proof (level_in_sweep t). pose proof (level_le t). lia. Qed.

  Lemma opening_mono a b : proper -> nondecreasing limits (S b) -> a <= b -> opening a <= opening b.
  Proof.
    intros HP Rise L. assert (shallowest (run a) <= shallowest (run b)).
    { clear Rise. induction L as [|b]; [easy|]. pose proof (shallowest_rises b HP). lia. }
    specialize (Rise (S a) (S b)). unfold opening. destruct start; lia.
  Qed.

  (** A leaf stays one until its depth is visited. *)
  Lemma leaf_stays a t c : a <= t -> In c (leaves (run a)) -> (forall u, a < u <= t -> level (run u) <> depth c) ->
    In c (leaves (run t)).
  Proof.
    induction 1 as [|t]; [easy|]. intros Hc N. apply in_leaves_S. left.
    split; [apply IHle; [easy|intros; apply N; lia]|].
    intros [_ D]%expanded_leaf. apply (N (S t)); lia.
  Qed.

  (** V before the middle children take their parents' places. *)
  Definition carried t := if goes_on t then kept (run t) else [].
  Definition visited t := filter (fun c => depth c =? level (run (S t))) (leaves (run t)).
  Definition candidates t := filter (among (carried t)) (points (run t)) ++ visited t.
  Definition chosen t := match visited t with [] => carried t | _ => select (candidates t) end.

  Lemma in_visited t c : In c (visited t) <-> In c (leaves (run t)) /\ depth c = level (run (S t)).
  Proof. unfold visited. now rewrite filter_In, Nat.eqb_eq. Qed.

  Lemma in_expanded t c : In c (expanded (run (S t))) <-> In c (visited t) /\ In c (chosen t).
  Proof.
    change (expanded (run (S t))) with (filter (among (chosen t)) (visited t)). now rewrite filter_In, among_true.
  Qed.

  Lemma chosen_select t c : In c (visited t) -> chosen t = select (candidates t).
  Proof. unfold chosen. now destruct (visited t). Qed.

  Lemma chosen_from t c : In c (chosen t) -> In c (carried t) \/ In c (visited t).
  Proof.
    unfold chosen, candidates. destruct (visited t); [auto|].
    intros [[_ H%among_true]%filter_In|H]%select_incl%in_app_iff; auto.
  Qed.

  Lemma chosen_expanded t : forall c, In c (chosen t) -> expanded_in_sweep (S t) c.
  Proof.
    assert (Now : forall t c, In c (chosen t) -> In c (visited t) -> expanded_in_sweep (S t) c).
    { intros u c ? ?. exists (S u). pose proof (began_lt (S u)). split; [lia|now apply in_expanded]. }
    induction t as [|t IH]; intros c Hc; destruct (chosen_from _ _ Hc) as [K|]; auto; unfold carried in K.
    - now destruct (goes_on 0).
    - destruct (step_cases (S t)) as [(G & _ & E & L)|(G & _)]; rewrite G in K; [|easy].
      change (kept (run (S t))) with (map (descend (expanded (run (S t)))) (chosen t)) in K.
      apply in_map_iff in K as (p & <- & Hp).
      destruct (descend_cases (expanded (run (S t))) p) as [(O & Q & D)|[_ D]]; rewrite D in *.
      + apply Now, in_visited; [easy|]. split; [apply in_leaves_S; eauto 7 using middle_lt|].
        apply expanded_leaf in Q. cbn [length]. lia.
      + destruct (IH p Hp) as (u & Hu & H). exists u. split; [lia|easy].
  Qed.

  Lemma sweep_expanded t b : expanded_in_sweep t b -> depth b <= level (run t) /\ In b (cells (depth b)).
  Proof.
    intros (u & Hu & H). split; [|apply (expanded_cell u); now exists u].
    pose proof (in_sweep t u). pose proof (in_sweep t t). destruct u; [lia|]. apply expanded_leaf in H. lia.
  Qed.

  Lemma sweep_keeps t c (R : cell -> Prop) : In c (leaves (run t)) -> depth c = level (run (S t)) ->
    (forall l, In c l -> exists b, In b (select l) /\ R b) ->
    exists b, expanded_in_sweep (S t) b /\ depth b <= depth c /\ R b.
  Proof.
    intros L D H. assert (V : In c (visited t)) by now apply in_visited.
    destruct (H (candidates t)) as (b & Hb & Rb); [apply in_app_iff; auto|].
    rewrite <- (chosen_select t c V) in Hb. apply chosen_expanded in Hb. exists b. rewrite D.
    now destruct (sweep_expanded _ _ Hb).
  Qed.
End Sweeps.

Theorem S1 : Statements.S1.
Proof.
  intros M t _ before now. split; [apply level_le|]. subst before now.
  pose proof (opening_le t). destruct (step_cases t); unfold limits in *; lia.
Qed.

Theorem S1_starts : Statements.S1_starts.
Proof.
  intros M u t HP Rise Hu. pose proof (began_lt u). pose proof (began_lt t).
  pose proof (in_sweep u (1 + began (run u))). pose proof (in_sweep t (1 + began (run t))).
  enough (opening (began (run u)) <= opening (began (run t))) by lia.
  apply opening_mono; [easy| |apply began_mono; lia]. intros a b ? ?. apply Rise; lia.
Qed.

Theorem S2 : Statements.S2.
Proof. intros M t c j _ L D Hj. apply sweep_keeps; auto using select_covers. Qed.

Theorem S2_nd : Statements.S2_nd.
Proof.
  intros M t c _ Sel L D. apply sweep_keeps; auto. intros l (b & Hb & W)%nd_covers.
  exists b. unfold select. rewrite Sel. now rewrite <- weakly_true.
Qed.

Theorem S3 : Statements.S3.
Proof.
  intros M t HP finds (c & L & D) None. destruct (S2 M t c 0 HP L D) as (b & ([|u] & Hu & H) & _); [apply HP|lia|].
  destruct (Nat.eq_dec u t) as [->|]; [intros E; now rewrite E in H|].
  destruct (None u); [lia|]. exists b. now apply expanded_leaf.
Qed.
