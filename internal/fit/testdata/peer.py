"""SciPy's answers for the cases on stdin."""
import json
import sys
import warnings

import numpy as np
from scipy import optimize, stats

warnings.simplefilter("ignore")

# A family's law, the parameters that it holds fixed, and its own parameters from ours.
FAMILIES = {
    "uniform": (stats.uniform, {}, lambda a, b: (a, b - a)),
    "loguniform": (stats.loguniform, dict(floc=0, fscale=1), lambda a, b: (a, b, 0, 1)),
    "normal": (stats.norm, {}, lambda m, s: (m, s)),
    "lognormal": (stats.lognorm, dict(floc=0), lambda m, s: (s, 0, np.exp(m))),
    "triangular": (stats.triang, {}, lambda a, c, b: ((c - a) / (b - a), a, b - a)),
    "exponential": (stats.expon, dict(floc=0), lambda r: (0, 1 / r)),
    "gamma": (stats.gamma, dict(floc=0), lambda k, s: (k, 0, s)),
    "weibull": (stats.weibull_min, dict(floc=0), lambda k, s: (k, 0, s)),
    "beta": (stats.beta, dict(floc=0, fscale=1), lambda a, b, low, high: (a, b, low, high - low)),
    "gumbel": (stats.gumbel_r, {}, lambda m, s: (m, s)),
    "student": (stats.t, {}, lambda df, m, s: (df, m, s)),
}


def tight(f, start, args=(), disp=0):
    return optimize.fmin(f, start, args, xtol=1e-10, ftol=1e-13, maxiter=5000, maxfun=5000, disp=disp)


def fits(x, family, ours):
    law, fixed, convert = FAMILIES[family]
    fitted = law.fit(x, optimizer=tight, **fixed)
    return [law.logpdf(x, *fitted).sum(), *law.ppf([0.1, 0.5, 0.9], *fitted)]


def statistics(x, family, ours):
    law, _, convert = FAMILIES[family]
    fitted = law(*convert(*ours[1:]))
    counts, _ = np.histogram(fitted.cdf(x), np.linspace(0, 1, int(ours[0]) + 1))
    return [test.statistic for test in (
        stats.kstest(x, fitted.cdf), stats.cramervonmises(x, fitted.cdf), stats.chisquare(counts))]


def anderson(x, family, ours):
    return [stats.anderson(x, FAMILIES[family][0].name).statistic]


def p_values(x, family, ours):
    law = FAMILIES[family][0]
    known = {"loc": 0} if family == "exponential" else {}
    return [stats.goodness_of_fit(law, x, known_params=known, statistic=s, n_mc_samples=1999, random_state=1).pvalue
            for s in ("ks", "cvm", "ad")]


def kernel(x, family, ours):
    kde = stats.gaussian_kde(x, ours[0] / np.std(x, ddof=1))
    return [value for at in ours[1:] for value in (kde.integrate_box_1d(-np.inf, at), kde(at)[0])]


def kendall(x, family, ours):
    return [stats.kendalltau(x, ours).correlation]


json.dump([globals()[q["Ask"]](np.array(q["Values"]), q["Family"], q["Given"]) for q in json.load(sys.stdin)],
          sys.stdout)
