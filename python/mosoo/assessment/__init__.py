"""MO-SOO and its peers on the 300 pairs of BBOB functions.

Run `python -m mosoo.assessment --help`. The modules are the parts of that command, not
a public interface. Data flows through them in this order: problems, counting, moead,
solvers, store, runner, scoring, bootstrap, claims, tables, figures, summary, cli. The
module tuning is a command of its own.

The protocol:

- Problems. The 300 pairs i <= j of the 24 BBOB functions on [-5, 5]^n, from
  coco-experiment 2.8.2, with instance 2 for the first objective and 4 for the second.
  The sample at n = 20 is the 55 pairs of COCO's bbob-biobj suite, on which values and
  nadir points match COCO's.
- Budget. 1000 * n evaluations, counted by one wrapper for all solvers. MO-SOO leaves
  the last one unused. Solvers see the raw objectives, never the ideal or nadir point.
- Indicators. The archive of all evaluated points is normalised by the problem's ideal
  and nadir points, and measured with moocore against the union of all scored runs: by 1
  - HV / HV(union), with the reference point (1.1, 1.1), and by the additive ε. Both
  have the targets 10^-0.1, 10^-0.2, ..., 10^-4.
- Seeds. Each random solver has 3 at n = 2, 2 at n = 5, and 1 beyond.
- Solvers. MO-SOO has K = 3. SMS-EMOA is pymoo 0.6.2's, and MO-CMA-ES is DEAP 1.4.4's.
  MOEA/D is ours, tested to evaluate the same points as pymoo's. solvers.py has every
  setting.
"""
