(** A visit that passes over a leaf uses up one of the cells that its rank counts. *)

From Mosoo Require Export Odd.

Section Ranks.
  Context {M : Search}.

  (** The cells that the rank of c counts, and c itself. *)
  Definition no_worse (c : cell) := let at_depth l := filter (fun b => weakly_dominates (value b) (value c)) (cells l) in
    if Nat.odd B then at_depth (depth c) else flat_map at_depth (seq 0 (1 + depth c)).

  Lemma rank_no_worse c : rank c = length (no_worse c) - 1.
  Proof. unfold rank, no_worse. destruct (Nat.odd B); [easy|]. now rewrite length_flat_map. Qed.

  Lemma in_no_worse b c l : In b (cells l) -> weakly_dominates (value b) (value c) = true ->
    l = depth c \/ Nat.odd B = false /\ l <= depth c -> In b (no_worse c).
  Proof.
    intros C W L. unfold no_worse. destruct (Nat.odd B).
    - destruct L as [<-|[? _]]; [now apply filter_In|easy].
    - apply in_flat_map. exists l. rewrite in_seq, filter_In. repeat split; auto; lia.
  Qed.

  Lemma no_worse_self c : In c (cells (depth c)) -> In c (no_worse c).
  Proof. eauto using in_no_worse, weakly_refl. Qed.

  Lemma just_expanded t b : In b (expanded (run (S t))) -> expanded_in_sweep (S t) b /\ In b (cells (level (run (S t)))).
  Proof.
    intros Q. pose proof (began_lt (S t)). split; [exists (S t); split; [lia|easy]|].
    destruct (expanded_leaf _ _ Q) as [_ <-]. apply (expanded_cell (S t)). now exists (S t).
  Qed.

  (** For odd B this is Lemma V, and for even B it is S2. *)
  Lemma passed_over t c : proper -> selection = Nd \/ m = 1 -> In c (visited t) ->
    exists b, expanded_in_sweep (S t) b /\ In b (no_worse c).
  Proof.
    intros HP Sel V. destruct (proj1 (in_visited _ _) V) as [Leaf D]. destruct (Nat.odd B) eqn:Parity.
    - destruct (expands_dominating (conj HP Parity) t c Sel V) as (b & [Sweep C]%just_expanded & W).
      eauto using in_no_worse.
    - assert (exists b, expanded_in_sweep (S t) b /\ depth b <= depth c /\ forall j, j < m -> value b j ≼ value c j)
        as (b & Sweep & Above & W%weakly_true).
      { destruct Sel as [Sel|One]; [now apply S2_nd|]. destruct (S2 M t c 0 HP Leaf D) as (b & ? & ? & ?); [lia|].
        exists b. repeat split; auto. intros j Hj. now replace j with 0 by lia. }
      destruct (sweep_expanded _ _ Sweep). eauto 6 using in_no_worse.
  Qed.

  (** By t, visits to depth d have accounted for w different cells of the pool. *)
  Definition used_up (pool : list cell) d t w := exists l, w <= length l /\ NoDup l /\
    forall b, In b l -> In b pool /\ exists v, v <= t /\ level (run v) = d /\ expanded_by v b.

  Lemma none_used pool d t : used_up pool d t 0.
  Proof. exists []. repeat split; try easy. constructor. Qed.

  Lemma still_used pool d t w : used_up pool d t w -> used_up pool d (S t) w.
  Proof.
    intros (l & Len & ND & Each). exists l. split; [easy|]. split; [easy|]. intros b (P & v & ? & ?)%Each. eauto.
  Qed.

  (** A sweep visits a depth once, so a cell that this sweep has expanded is not yet accounted for. *)
  Lemma one_more_used pool t w b : let d := level (run (S t)) in
    expanded_in_sweep (S t) b -> In b pool -> used_up pool d t w -> used_up pool d (S t) (S w).
  Proof.
    intros d (u & Hu & Q) P (l & Len & ND & Each). exists (b :: l). split; [simpl; lia|]. split.
    - constructor; [|easy]. intros (_ & v & Hv & Level & u' & Hu' & Q')%Each. pose proof (expanded_once _ _ _ Q Q').
      pose proof (in_sweep (S t) v). pose proof (in_sweep (S t) (S t)). lia.
    - intros c [<-|(? & v & ? & ?)%Each]; [|eauto]. split; [easy|]. exists (S t). repeat split; [lia|]. now exists u.
  Qed.

  Lemma few_used pool d t w c : used_up pool d t w -> In c pool -> ~ expanded_by t c -> w < length pool.
  Proof.
    intros (l & Len & ND & Each) P N. enough (length (c :: l) <= length pool) by (simpl in *; lia).
    apply NoDup_incl_length; [constructor; [|easy]|now intros b [<-|[? _]%Each]].
    intros (_ & v & ? & _ & ?)%Each. eauto using expanded_by_mono.
  Qed.
End Ranks.
