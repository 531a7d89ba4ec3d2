import platform
import subprocess
import sys

import pytest

ROUNDS = """
import resource, sys
import numpy as np
from warehouse.memory import tune_own_process

if sys.argv[1] == "tuned":
    tune_own_process()
before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
for _ in range(100):
    series = [np.ones(20 * 8766) for _ in range(4)]
    del series
print(resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before)
"""


def page_faults(mode):
    return int(subprocess.run([sys.executable, "-c", ROUNDS, mode], capture_output=True, check=True).stdout)


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="only glibc is tuned")
def test_the_series_of_one_round_are_reused_in_the_next():
    pages_of_a_round = 4 * 20 * 8766 * 8 / 4096
    assert page_faults("tuned") < 2 * pages_of_a_round
