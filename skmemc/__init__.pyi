# What `skmemc` exports. lazy-loader reads this file at run time, and needs relative imports.

from . import active as active
from . import datasets as datasets
from . import graph as graph
from . import metrics as metrics
from . import model_selection as model_selection
from . import plot as plot
from . import query as query
from . import theory as theory
from ._io.nodes import read_nodes as read_nodes
from ._storage.journal.lines import read_journal as read_journal
from .active import ActiveLearningResult as ActiveLearningResult
from .active import AuditResult as AuditResult
from .active import audit as audit
from .active import run_active_learning as run_active_learning
from .active._compare import compare_strategies as compare_strategies
from .classifier._estimator import SemiSupervisedSDPClassifier as SemiSupervisedSDPClassifier
from .graph import Graph as Graph
from .query._entropy import EntropyQueryStrategy as EntropyQueryStrategy
from .query._label_adapted import LabelAdaptedQueryStrategy as LabelAdaptedQueryStrategy
from .query._memc import MEMCQueryStrategy as MEMCQueryStrategy
from .query._min_degree import MinDegreeQueryStrategy as MinDegreeQueryStrategy
from .query._modal import repair_modal as repair_modal
from .query._mutual_information import (
    MutualInformationQueryStrategy as MutualInformationQueryStrategy,
)
from .query._random import RandomQueryStrategy as RandomQueryStrategy
from .query._search import SearchQueryStrategy as SearchQueryStrategy

__version__: str
