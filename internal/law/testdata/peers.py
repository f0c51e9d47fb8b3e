"""Answers a JSON list of questions on stdin from SciPy, OpenTURNS or exact arithmetic."""

import decimal
import json
import math
import sys
from decimal import Decimal

import openturns as ot
from scipy import stats


def marginal(law, xs):
    frozen = eval(law, vars(stats) | {"exp": math.exp, "inf": math.inf})
    return [float(f(x)) for x in xs for f in (frozen.cdf, frozen.sf, frozen.logpdf)]


def quantiles(law, levels):
    frozen = eval(law, vars(stats) | {"exp": math.exp, "inf": math.inf})
    return [float(frozen.ppf(p)) for p in levels]


def to_standard(copula, point):
    """Generalised Nataf for an elliptical copula, else Rosenblatt."""
    copula = eval(copula, vars(ot))
    laws = [ot.LogNormal(1, 0.5), ot.Gumbel(2, 5), ot.Gamma(3.5, 0.5)]
    if isinstance(copula, ot.Student):
        # OpenTURNS 1.20 loses the shape matrix in getCopula(), so go through the law itself.
        point = [copula.getMarginal(0).computeQuantile(law.computeCDF(x))[0] for law, x in zip(laws, point)]
        return list(copula.getIsoProbabilisticTransformation()(point))
    joint = ot.ComposedDistribution(laws[: len(point)], copula)
    return list(joint.getIsoProbabilisticTransformation()(point))


def student_rosenblatt(law, point):
    law = eval(law, vars(ot))
    return [law.computeConditionalCDF(x, point[:k]) for k, x in enumerate(point)]


def archimedean(family, numbers):
    """Differentiates the generator numerically, with 400 digits. Takes theta and
    each level's (P, Q), and gives those of the conditional levels."""
    decimal.getcontext().prec = 400
    theta, *tails = map(Decimal, numbers)
    levels = [p if p < q else 1 - q for p, q in zip(tails[::2], tails[1::2])]
    c = 1 - (-theta).exp()
    psi, inverse = {
        "clayton": (lambda t: (1 + theta * t) ** (-1 / theta), lambda u: (u**-theta - 1) / theta),
        "gumbel": (lambda t: (-(t ** (1 / theta))).exp(), lambda u: (-u.ln()) ** theta),
        "frank": (lambda t: -(1 - c * (-t).exp()).ln() / theta, lambda u: -((1 - (-theta * u).exp()) / c).ln()),
    }[family]

    def derivative(k, t):
        h = t * Decimal("1e-50")
        return sum((-1) ** i * math.comb(k, i) * psi(t + (k - 2 * i) * h) for i in range(k + 1)) / h**k

    total, answer = inverse(levels[0]), []
    for k, level in enumerate(levels[1:], 1):
        after = total + inverse(level)
        p = derivative(k, after) / derivative(k, total)
        answer += [float(p), float(1 - p)]
        total = after
    return answer


questions = json.load(sys.stdin, parse_int=float)
json.dump([globals()[q["Ask"]](q["About"], q["At"]) for q in questions], sys.stdout)
