"""The statistical tests, as functions on arrays that return result objects. All are public."""

from gevazp_compat.analysis.adherence.battery import SeriesAdherence, adherence
from gevazp_compat.analysis.adherence.droughts import (
    Droughts,
    critical_period,
    drought_tests,
    negative_runs,
)
from gevazp_compat.analysis.adherence.lateral import (
    Interval,
    correlation_interval,
    direction_interval,
    same_direction,
    slope_interval,
)
from gevazp_compat.analysis.adherence.model_tables import OrderComparison, compare_orders
from gevazp_compat.analysis.adherence.single_tests import (
    correlation_test,
    deviation_test,
    distribution_test,
    mean_test,
    variance_ratio_test,
)
from gevazp_compat.analysis.adherence.tree_tests import (
    LeafTests,
    StageTests,
    leaf_tests,
    tree_tests,
)
from gevazp_compat.analysis.adherence.validate import Validation
from gevazp_compat.analysis.findings import Family, Finding, rejection_limit
from gevazp_compat.analysis.stationarity.level_tests import Change, LevelTest, Stationarity
from gevazp_compat.analysis.stationarity.variance_split import VarianceSplit, variance_split
from gevazp_compat.api.stationarity import stationarity
from gevazp_compat.api.validate import validate
from gevazp_compat.stochastic.model.compensation import (
    compensated,
    flow_correlation,
    noise_correlation,
)
from gevazp_compat.stochastic.model.matching import match_noise
from gevazp_compat.stochastic.model.moments import quantiles

__all__ = [
    "Change",
    "Droughts",
    "Family",
    "Finding",
    "Interval",
    "LeafTests",
    "LevelTest",
    "OrderComparison",
    "SeriesAdherence",
    "StageTests",
    "Stationarity",
    "Validation",
    "VarianceSplit",
    "adherence",
    "compare_orders",
    "compensated",
    "correlation_interval",
    "correlation_test",
    "critical_period",
    "deviation_test",
    "direction_interval",
    "distribution_test",
    "drought_tests",
    "flow_correlation",
    "leaf_tests",
    "match_noise",
    "mean_test",
    "negative_runs",
    "noise_correlation",
    "quantiles",
    "rejection_limit",
    "same_direction",
    "slope_interval",
    "stationarity",
    "tree_tests",
    "validate",
    "variance_ratio_test",
    "variance_split",
]
