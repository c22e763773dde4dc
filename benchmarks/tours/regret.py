"""`regret` and `exact` on the instances in the shared data, by the clock."""

from statistics import mean, median

from benchmarks.harness import print_table, timed
from benchmarks.tour_instances import read_regret, regret_instances
from itt_core.model.options import SolveOptions
from itt_core.solvers import solve

EXACT_SECONDS = 10


def search() -> None:
    rows, ours, hmus = [], [], []
    for name, known in regret_instances().iterrows():
        problem = read_regret(name)
        options = SolveOptions(seconds=2 if known.n <= 30 else 7 if known.n <= 60 else 30)
        hmu = solve(problem, "hmu", options).regret.minutes
        plan, seconds = timed(lambda: solve(problem, "regret", options))  # noqa: B023
        found = plan.regret
        ours.append(found.minutes / known.best - 1)
        hmus.append(hmu / known.best - 1)
        rows.append(
            (
                name,
                f"{known.best}{' (optimal)' if known.proven else ''}",
                f"{found.minutes:.0f}{'' if found.proven else ' (estimated)'}",
                f"{ours[-1]:+.2%}",
                f"{hmus[-1]:+.2%}",
                f"{found.lower_bound:.0f}",
                f"{seconds:.1f} of {options.seconds}",
            )
        )
    rows.append(
        ("**Mean** (target +0.20%)", "", "", f"{mean(ours):+.2%}", f"{mean(hmus):+.2%}", "", "")
    )
    print_table(
        "`regret` against the best known regret. Rivals are proven unless marked as estimated.",
        ("Instance", "Best known", "Ours", "Our gap", "HMU's gap", "Lower bound", "Seconds"),
        rows,
    )


def proofs() -> None:
    rows, xiao = [], []
    for name, known in regret_instances().query("n <= 20").iterrows():
        problem, options = read_regret(name), SolveOptions(seconds=EXACT_SECONDS)
        plan, seconds = timed(lambda: solve(problem, "exact", options))  # noqa: B023
        proven = "yes" if plan.proven else f"no, bound {plan.regret.lower_bound:.0f}"
        rows.append((name, known.best, f"{plan.regret.minutes:.0f}", proven, f"{seconds:.2f}"))
        xiao += [seconds] * name.startswith("xiao")
    rows.append(("**Median of xiao** (target under 1 s)", "", "", "", f"{median(xiao):.2f}"))
    print_table(
        f"`exact` on every instance of up to 20 stops (target: all proven in {EXACT_SECONDS} s). "
        "The proof is this project's branch and cut, whose linear programmes OR-Tools' GLOP "
        "solves. The xiao instances' authors' Gurobi code took 1.4 to 7.9 s; it is not run here.",
        ("Instance", "Optimum", "Ours", "Proven", "Seconds"),
        rows,
    )
