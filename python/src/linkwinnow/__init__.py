"""Find link spam and bad actors in large directed graphs.

Make a Graph, and give it to scan, rank, farms, mrf or remove. Each takes the options of the
command's verb as keywords, and returns a Result whose table is a pandas DataFrame.
"""

from ._graph import Graph
from ._result import Explanation, Result, ScanResult
from ._verbs import farms, mrf, rank, remove, scan

__all__ = ["Explanation", "Graph", "Result", "ScanResult", "farms", "mrf", "rank", "remove", "scan"]
