(** A proof of every claim in Statements.v. Those of the errata are here, and the rest come with the import. *)

From Mosoo Require Export Refute.

Theorem lemma_1_cases : Statements.lemma_1_cases.
Proof. intros []; split; apply refute_lemma_1; compute_it. Qed.

Theorem theorem_1_cases : Statements.theorem_1_cases.
Proof.
  intros ties. split; [|destruct ties; apply refute_theorem_1; compute_it].
  intros t Ht. apply refute_theorem_1. set (P := erratum 3 4 ties).
  enough (Each : let inner := @interior (algorithm3 P) 628 in all (fun t => fair P && breaks_theorem_1 P t inner) (seq 625 4) = true).
  - apply (proj1 (all_true _ _) Each), in_seq. lia.
  - subst P. destruct ties; compute_it.
Qed.

Theorem theorem_2_cases : Statements.theorem_2_cases.
Proof. intros []; split; apply (refute_theorem_2 _ 0%Q); compute_it. Qed.

Lemma fails_refutes claim P t until : fails claim P t until -> 1 <= t <= until -> ~ as_published claim.
Proof. intros [A F] [Low High] Claim. now apply (F t), Claim. Qed.

Theorem lemma_1_is_false : Statements.lemma_1_is_false.
Proof. apply (fails_refutes _ _ _ _ (proj2 (lemma_1_cases First))). lia. Qed.

Theorem theorem_1_is_false : Statements.theorem_1_is_false.
Proof. apply (fails_refutes _ _ _ _ (proj2 (theorem_1_cases First))). lia. Qed.

Theorem theorem_2_is_false : Statements.theorem_2_is_false.
Proof. apply (fails_refutes _ _ _ _ (proj2 (theorem_2_cases First))). lia. Qed.
