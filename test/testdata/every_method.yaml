# One small analysis of each method. The test puts HTML in place of MARKUP.
name: "name MARKUP\e[2J"
inputs:
  a: {dist: normal, mean: 0, sd: 1}
  b: {dist: normal, mean: 0, sd: 1}
  c: {dist: uniform, min: 0, max: 1}
  grade: {dist: constant, value: "label MARKUP\e[31m"}
  h: {dist: constant, value: 0}
model:
  outputs:
    y: {formula: a + 0.5*b + 0.3*c + 0.1*a*c + h*b^2}
    flat: {formula: 1}
analyses:
  "sobol MARKUP\e[1m": {method: sobol, samples: 128, order: 2, groups: {"group MARKUP\a": [a], second: [b], third: [c]}}
  monte-carlo: {method: monte-carlo, event: y > 2, samples: 4000, risk: 0.1, explain: true}
  importance: {method: importance, event: y > 3, samples: 500}
  subset: {method: subset, event: y > 3, samples: 300}
  particles: {method: particles, event: y > 3, particles: 30}
  active-kriging: {method: active-kriging, event: y > 2, max_runs: 40}
  form: {method: form, event: y > 3}
  quantile: {method: quantile, level: 0.9, samples: 200}
  oat: {method: oat}
  morris: {method: morris, trajectories: 8}
  bifurcation: {method: bifurcation, outputs: y}
  correlation: {method: correlation, samples: 128}
  fast: {method: fast}
  mckay: {method: mckay}
  moments: {method: moments, samples: 128}
  taylor: {method: taylor}
  quadrature: {method: quadrature}
  design: {method: design, kind: factorial}
  multilevel: {method: multilevel, budget: 500, levels: [{cost: 0.1, constants: {h: 0.1}}, {cost: 1}]}
  chaos: {method: chaos, samples: 64}
  kriging: {method: kriging, samples: 32}
  response-surface: {method: response-surface, samples: 32}
  on-a-surrogate: {method: monte-carlo, surrogate: chaos, event: y > 2, samples: 4000}
  galerkin:
    method: galerkin
    system: {matrices: [{file: one.mtx, factor: 1 + c}], loads: [{file: one.mtx, factor: 2 + a}]}
