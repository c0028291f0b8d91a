"""Multiple imputation by chained equations. Impute here, analyse, then `stats.pooling`."""

from sapbook.stats.imputation.chained import impute
from sapbook.stats.imputation.completed import Imputations
from sapbook.stats.imputation.equation import Equation

__all__ = ["Equation", "Imputations", "impute"]
