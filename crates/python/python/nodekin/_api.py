"""The public names, which the package imports on first use."""

from nodekin._classifier import Classifier as Classifier
from nodekin._compare import compare as compare
from nodekin._estimator import NodeClassifier as NodeClassifier
from nodekin._notes import NodekinWarning as NodekinWarning
from nodekin._rank import rank as rank
from nodekin._run import run as run
from nodekin._show import show as show
from nodekin._single import classify as classify
from nodekin._single import explain as explain
from nodekin._single import similar as similar
from nodekin._single import stats as stats
