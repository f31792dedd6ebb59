import shlex
import sys

from benchmarks.peers import peer_figures
from benchmarks.transition import household_years, solved_again
from experiments import Runner, load_scenario


def test_the_benchmark_solves_the_whole_run_from_the_baseline():
    solution = Runner().solve(load_scenario("transitory-rates"))
    # From 1999 to 2200: natives of 85 ages, and each of 28 immigrant types for the years that it has had to age.
    immigrants = sum(min(year + 1, 85 - entry) for entry in range(1, 29) for year in range(202))
    assert household_years(solution) == 202 * 85 + immigrants
    errors = solved_again(solution).convergence.errors
    assert errors[0] > 0.01 and errors[-1] < 1e-8 and len(errors) <= 25


def test_a_peer_may_report_its_own_time():
    program = "print('warming up'); print('seconds: 1234.5'); print('sweeps: 55')"
    assert peer_figures(shlex.join([sys.executable, "-c", program])) == {"seconds": 1234.5, "sweeps": 55}
