# A differential equation with a random coefficient, solved once for all its values.
# It needs no simulator, and makes no run.
#
#   coordinator run rod.yaml    moments and indices, in full and from three modes
#
# The temperature u along a rod obeys -alpha u'' + u = 1 on [0, 1], with u = 0 at both
# ends. The conductivity alpha = base * exp(ageing) is uncertain. Twenty linear finite
# elements turn that into (alpha K + M) u = f, for the 19 inner nodes.

inputs:
  base:   {dist: uniform, min: 0.05, max: 0.15}
  ageing: {dist: normal, mean: 0, sd: 0.2}

analyses:
  full:
    method: galerkin
    degree: 6
    system: &rod
      matrices:
        - {file: stiffness.mtx, factor: base * exp(ageing)}
        - {file: mass.mtx, factor: 1}
      loads:
        - {file: load.mtx, factor: 1}
      outputs:
        heat: load.mtx          # a weighted sum of the unknowns: here the integral of u
    outputs: ["u[9]", heat]     # u[9] is the middle of the rod; leave this out to have every node

  # The generalised spectral decomposition: three vectors, each with its own expansion.
  reduced: {method: galerkin, degree: 6, modes: 3, system: *rod, outputs: ["u[9]", heat]}

  # The solution is a surrogate like any other.
  hot: {method: monte-carlo, surrogate: full, event: "u[9] > 0.85", samples: 100000}
