"""Runs the command by a script that makes it share out a small source among forks."""

import subprocess
import sys


def run_forking(script, *arguments, in_fork="None"):
    command = [sys.executable, "-c", script.format(in_fork=in_fork), *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert "forked" in done.stderr
    assert "Traceback" not in done.stderr
    return done
