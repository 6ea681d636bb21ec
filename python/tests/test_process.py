"""Threads, Ctrl-C, progress and forks."""

import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import linkwinnow as lw

# The power method on a cycle, with almost no damping, runs for hours.
ENDLESS = """
import networkx as nx, linkwinnow as lw
cycle = lw.Graph(nx.cycle_graph(20000, nx.DiGraph))
def endless(**options):
    lw.rank(cycle, teleport={0: 1}, damping=1 - 1e-9, solver="power", iterations=10**9, **options)
"""


def run(code):
    program = ENDLESS + textwrap.dedent(code)
    return subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=60, check=True)


def test_threads_share_a_graph(graph, labels, scanned):
    with ThreadPoolExecutor(4) as pool:
        tables = list(pool.map(lambda _: lw.scan(graph, labels=labels).table, range(4)))
    assert all(table.equals(scanned.table) for table in tables)


def test_ctrl_c_stops_the_engine_and_leaves_it_usable():
    # The timer is a thread of Python, so it fires only if the engine has released the lock.
    printed = run("""
        import os, signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            endless()
        except KeyboardInterrupt:
            print([t.name for t in threading.enumerate()].count("linkwinnow"), len(lw.rank(cycle).table))
    """)
    assert printed.stdout == "0 20000\n"


def test_progress_is_shown_to_a_person_unless_quiet():
    printed = run("""
        import signal, sys
        sys.stderr.isatty = lambda: True
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        for quiet in (False, True):
            signal.alarm(2)
            try:
                endless(quiet=quiet)
            except KeyboardInterrupt:
                print("end", file=sys.stderr)
    """)
    shown, hidden, _ = printed.stderr.split("end\n")
    assert "linkwinnow: " in shown
    assert hidden == ""


def test_a_forked_child_fails_clearly():
    printed = run("""
        import gc, os
        if os.fork() == 0:
            try:
                lw.rank(cycle)
            except RuntimeError as error:
                print(error, flush=True)
            del cycle
            gc.collect()
            os._exit(0)
        print(os.wait()[1], len(lw.rank(cycle).table))
    """)
    assert "forked" in printed.stdout
    assert printed.stdout.endswith("\n0 20000\n")
