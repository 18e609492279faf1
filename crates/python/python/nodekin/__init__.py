"""Labels the nodes of a network by the votes of similar nodes.

>>> import networkx, nodekin
>>> nodekin.classify(networkx.karate_club_graph(), {0: "a", 33: "b"}).columns
['node', 'label', 'status', 'p_a', 'p_b']

Each function runs the stages of the `nodekin` command in this process, and gives the same results.
Notes go to the logger "nodekin". Bad input is a `ValueError` with the command's message.
"""

from nodekin._classifier import Classifier
from nodekin._core import __version__
from nodekin._run import run
from nodekin._single import classify, explain, similar, stats

__all__ = ["Classifier", "__version__", "classify", "explain", "run", "similar", "stats"]
