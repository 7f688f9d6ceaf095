"""MO-SOO and its peers on the 300 pairs of BBOB functions.

Run `python -m mosoo.assessment --help`. The modules are the parts of that command, not
a public interface. Data flows through them in this order: problems, counting, moead,
solvers, store, runner, scoring, bootstrap, claims, tables, figures, summary, cli. The
module tuning is a command of its own.
"""
