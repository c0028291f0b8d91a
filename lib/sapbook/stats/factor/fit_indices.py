"""How well one factor accounts for the items, and how reliable its score is."""

from dataclasses import dataclass
from math import nan, sqrt

import numpy as np
import pandas as pd
from scipy import special

from sapbook.errors import NotEstimable
from sapbook.stats.factor.model import FactorFit, item_matrix

EM_TOLERANCE = 1e-10
EM_ITERATIONS = 5000


@dataclass(frozen=True)
class FitIndices:
    """Three items fit exactly (`df` 0), so their test and indices are NaN.

    `alpha` and `omega` describe the sum of the standardised items; `score_reliability` is the
    share of the factor's variance that the score of a complete battery carries.
    """

    chi_square: float
    df: int
    p_value: float
    cfi: float
    tli: float
    rmsea: float
    srmr: float
    alpha: float
    omega: float
    score_reliability: float
    n: int


def fit_indices(data: pd.DataFrame, fit: FactorFit) -> FitIndices:
    """Compare a calibration (no bank) on `data` with the saturated and independence models."""
    y = item_matrix(data, list(fit.bank.index))
    y = y[~np.isnan(y).all(axis=1)]
    n, k = y.shape
    centre, scale = np.nanmean(y, axis=0), np.nanstd(y, axis=0)
    answered = (~np.isnan(y)).sum(axis=0)
    mean, covariance, saturated = _saturated((y - centre) / scale)
    saturated -= answered @ np.log(scale)
    independent = -0.5 * answered @ (np.log(2 * np.pi * scale**2) + 1)

    loading = fit.loadings.to_numpy() / scale
    unique = fit.residual_variances.to_numpy() / scale**2
    sd = np.sqrt(np.diag(covariance))
    misfit = (covariance - np.outer(loading, loading) - np.diag(unique)) / np.outer(sd, sd)
    mean_misfit = (mean - (fit.intercepts.to_numpy() - centre) / scale) / sd
    srmr = sqrt(np.mean(np.concatenate([misfit[np.triu_indices(k)], mean_misfit]) ** 2))

    chi_square, df = max(2 * (saturated - fit.loglik), 0), k * (k - 3) // 2
    null_chi_square, null_df = 2 * (saturated - independent), k * (k - 1) // 2
    excess = max(chi_square - df, 0)
    turned = np.where(loading < 0, -1, 1) / sd
    standardised = fit.standardised_loadings.abs()
    common = standardised.sum() ** 2
    information = (loading**2 / unique).sum()
    return FitIndices(
        chi_square=chi_square if df else nan,
        df=df,
        p_value=float(special.chdtrc(df, chi_square)) if df else nan,
        cfi=1 - excess / max(null_chi_square - null_df, excess, 1e-12) if df else nan,
        tli=1 - (chi_square / df - 1) / (null_chi_square / null_df - 1) if df else nan,
        rmsea=sqrt(excess / (df * n)) if df else nan,
        srmr=srmr if df else nan,
        alpha=k / (k - 1) * (1 - k / (turned @ covariance @ turned)),
        omega=common / (common + (1 - standardised**2).sum()),
        score_reliability=information / (1 + information),
        n=n,
    )


def empirical_score_se(data: pd.DataFrame, fit: FactorFit) -> pd.Series:
    """Each score's standard error, rescaled by how far that row's items disagree.

    A linear model gives the same error to everyone who took the same tests. This one grows
    wherever tests stop agreeing, as at a floor or a ceiling. It needs two items.
    """
    y = item_matrix(data, list(fit.bank.index))
    rows = (~np.isnan(y)).sum(axis=1) >= 2
    residual_sd = np.sqrt(fit.residual_variances.to_numpy())
    z = (y[rows] - fit.intercepts.to_numpy()) / residual_sd
    seen, slope = ~np.isnan(z), fit.loadings.to_numpy() / residual_sd
    scatter = np.nansum(z**2, axis=1) - (np.nan_to_num(z) @ slope) ** 2 / (seen @ slope**2)
    ratio = np.full(len(y), np.nan)
    ratio[rows] = np.maximum(scatter, 0) / (seen.sum(axis=1) - 1)
    return fit.score_se * np.sqrt(ratio)


def _saturated(z: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """The unrestricted normal mean, covariance and log-likelihood, by EM over missing patterns."""
    n, k = z.shape
    patterns, which = np.unique(~np.isnan(z), axis=0, return_inverse=True)
    blocks = [z[which == index][:, seen] for index, seen in enumerate(patterns)]
    mean, covariance, previous = np.zeros(k), np.eye(k), -np.inf
    for _ in range(EM_ITERATIONS):
        first, second, loglik = np.zeros(k), np.zeros((k, k)), 0.0
        for seen, block in zip(patterns, blocks, strict=True):
            part, centred = covariance[np.ix_(seen, seen)], block - mean[seen]
            sign, log_determinant = np.linalg.slogdet(2 * np.pi * part)
            if sign <= 0:
                raise NotEstimable("some tests duplicate others, so fit cannot be assessed")
            precision = np.linalg.inv(part)
            loglik -= 0.5 * (len(block) * log_determinant + np.sum(centred @ precision * centred))
            slopes = precision @ covariance[seen]
            completed = mean + centred @ slopes
            first += completed.sum(axis=0)
            second += completed.T @ completed
            second += len(block) * (covariance - covariance[:, seen] @ slopes)
        if loglik - previous < EM_TOLERANCE * n:
            return mean, covariance, loglik
        mean, previous = first / n, loglik
        covariance = second / n - np.outer(mean, mean)
    raise NotEstimable("the unrestricted model did not converge, so fit cannot be assessed")
