# Checks every proof, and then that each Claim of Statements.v is proved as stated, with no axiom.

COQC ?= coqc
COQ = $(COQC) -q -noglob -Q . Mosoo
CLAIMS := $(shell sed -n 's/^Definition \([A-Za-z0-9_]*\) : Claim .*/\1/p' Statements.v)

.PHONY: check clean
.DELETE_ON_ERROR:

check: Theorems.vo Link.vo
	@{ echo 'From Mosoo Require Import Theorems. Definition checked := (tt'; \
	   for claim in $(CLAIMS); do echo ", ($$claim : Mosoo.Statements.$$claim)"; done; \
	   echo '). Print Assumptions checked.'; } > Audit.v
	@$(COQ) Audit.v > Audit.out
	@if [ "$$(cat Audit.out)" != 'Closed under the global context' ]; then cat Audit.out; \
	   echo 'A claim rests on an axiom or on an admitted proof.' >&2; exit 1; fi
	@echo 'Proved with no axiom, $(words $(CLAIMS)) claims: $(CLAIMS)'

%.vo: %.v
	$(COQ) $<

Lists.vo Link.vo: Statements.vo
Selection.vo: Lists.vo
Tree.vo: Selection.vo
Sweeps.vo: Tree.vo
Counting.vo: Sweeps.vo
Bounds.vo: Counting.vo
Odd.vo: Bounds.vo
Ranks.vo: Odd.vo
Due.vo: Ranks.vo
Walk.vo: Due.vo
SquareRoot.vo: Walk.vo
Line.vo: SquareRoot.vo
Refute.vo: Line.vo
Witness.vo: Refute.vo
Bowls.vo: Witness.vo
Theorems.vo: Bowls.vo

clean:
	rm -f *.vo *.vok *.vos *.glob .*.aux .*.cache Audit.v Audit.out
