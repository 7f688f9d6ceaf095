(** A proof of every claim in Statements.v. Those of the errata are here, and the rest come with the import. *)

From Mosoo Require Export Bowls.

(** One run serves all four iterations. *)
Lemma from_625_to_628 (breaks : Case -> nat -> list cell -> bool) P :
  (let inner := @interior (algorithm3 P) 628 in all (fun t => fair P && breaks P t inner) (seq 625 4)) = true ->
  forall t, 625 <= t <= 628 -> fair P && breaks P t (@interior (algorithm3 P) 628) = true.
Proof. intros Each t Ht. apply (proj1 (all_true _ _) Each), in_seq. lia. Qed.

Theorem lemma_1_cases : Statements.lemma_1_cases.
Proof.
  intros []; (split; [intros t Ht|]); apply refute_lemma_1;
    try (revert t Ht; apply (from_625_to_628 breaks_lemma_1)); compute_it.
Qed.

Theorem theorem_1_cases : Statements.theorem_1_cases.
Proof.
  intros []; (split; [intros t Ht|]); apply refute_theorem_1;
    try (revert t Ht; apply (from_625_to_628 breaks_theorem_1)); compute_it.
Qed.

Theorem theorem_2_cases : Statements.theorem_2_cases.
Proof.
  intros []; (split; [intros t Ht|]); apply (refute_theorem_2 _ 0%Q);
    try (revert t Ht; apply (from_625_to_628 (fun P => breaks_theorem_2 P 0%Q))); compute_it.
Qed.

Lemma fails_refutes claim P t until : fails claim P t until -> 1 <= t <= until -> ~ as_published claim.
Proof. intros [A F] [Low High] Claim. now apply (F t), Claim. Qed.

Theorem lemma_1_is_false : Statements.lemma_1_is_false.
Proof. apply (fails_refutes _ _ _ _ (proj2 (lemma_1_cases First))). lia. Qed.

Theorem theorem_1_is_false : Statements.theorem_1_is_false.
Proof. apply (fails_refutes _ _ _ _ (proj2 (theorem_1_cases First))). lia. Qed.

Theorem theorem_2_is_false : Statements.theorem_2_is_false.
Proof. apply (fails_refutes _ _ _ _ (proj2 (theorem_2_cases First))). lia. Qed.
