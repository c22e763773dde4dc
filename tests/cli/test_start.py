"""The list of commands appears without loading what the commands need."""

import subprocess
import sys

from itt_core.cli import COMMANDS

HELP = """
import sys
from itt_core.cli import main
try:
    main(["--help"])
finally:
    assert not {"numpy", "pandas", "rich"} & set(sys.modules)
"""


def test_help_describes_every_command_and_imports_no_heavy_library(pytestconfig):
    listed = subprocess.check_output([sys.executable, "-c", HELP], cwd=pytestconfig.rootpath)
    lines = [line.split() for line in listed.decode().partition("Commands:")[2].splitlines()]
    assert {words[0] for words in lines if len(words) > 2} >= set(COMMANDS)
