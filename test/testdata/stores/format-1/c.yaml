# Stopped half way by kill -9; it takes 2222 runs in all. y is normal, of mean 2 and variance 1.
inputs:
  a: {dist: normal, mean: 0, sd: 1}
  b: {dist: lognormal, log_mean: 0, log_sd: 1}
  grade: {dist: constant, value: hard}
  k: {dist: constant, value: 2}
  coarse: {dist: constant, value: 0}
model:
  command: echo "$ALEA_RUN" >> "$STUDY/launches"; read -r line < deck; echo "$line"
  templates: [deck]
  outputs: {y: {}, twice: {formula: 2*y}}
analyses:
  ranking: {method: sobol, samples: 32, outputs: [y]}
  spread: {method: moments, samples: 64, sampler: lhs, outputs: [twice]}
  plain: {method: monte-carlo, event: y < 2, samples: 80}
  rare: {method: subset, event: y < 0, samples: 100}
  particles: {method: particles, event: y < 1, particles: 20}
  importance: {method: importance, event: y < -1, samples: 100}
  learned: {method: active-kriging, event: y < 0.5, max_runs: 20}
  form: {method: form, event: y < -1}
  quantile: {method: quantile, outputs: [y]}
  effects: {method: morris, trajectories: 16, outputs: [y]}
  oat: {method: oat, outputs: [y]}
  bifurcation: {method: bifurcation, outputs: y}
  correlation: {method: correlation, samples: 32, outputs: [y]}
  fast: {method: fast, samples: 134, outputs: [y]}
  mckay: {method: mckay, samples: 32, outputs: [y]}
  taylor: {method: taylor, outputs: [y]}
  quadrature: {method: quadrature, outputs: [y]}
  design: {method: design, kind: factorial, outputs: [y]}
  multilevel: {method: multilevel, budget: 60, outputs: [y], levels: [{cost: 0.3, constants: {coarse: 0.1}}, {cost: 1}]}
  chaos: {method: chaos, samples: 32, outputs: [y]}
  kriging: {method: kriging, samples: 16, enrich: 4, outputs: [y]}
  surface: {method: response-surface, samples: 16, outputs: [y]}
