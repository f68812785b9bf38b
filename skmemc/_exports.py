"""What `skmemc` exports. It loads this module when one of these names is first used."""

from skmemc._io.nodes import read_nodes
from skmemc._storage.journal.lines import read_journal
from skmemc.active import ActiveLearningResult, AuditResult, audit, run_active_learning
from skmemc.classifier._estimator import SemiSupervisedSDPClassifier
from skmemc.compare import compare_strategies
from skmemc.graph import Graph
from skmemc.query._entropy import EntropyQueryStrategy
from skmemc.query._label_adapted import LabelAdaptedQueryStrategy
from skmemc.query._memc import MEMCQueryStrategy
from skmemc.query._min_degree import MinDegreeQueryStrategy
from skmemc.query._modal import repair_modal
from skmemc.query._mutual_information import MutualInformationQueryStrategy
from skmemc.query._random import RandomQueryStrategy
from skmemc.query._search import SearchQueryStrategy

__all__ = [
    "ActiveLearningResult",
    "AuditResult",
    "EntropyQueryStrategy",
    "Graph",
    "LabelAdaptedQueryStrategy",
    "MEMCQueryStrategy",
    "MinDegreeQueryStrategy",
    "MutualInformationQueryStrategy",
    "RandomQueryStrategy",
    "SearchQueryStrategy",
    "SemiSupervisedSDPClassifier",
    "audit",
    "compare_strategies",
    "read_journal",
    "read_nodes",
    "repair_modal",
    "run_active_learning",
]
