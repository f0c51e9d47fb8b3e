# Stopped half way by kill -9. y is normal, of mean 2 and variance 1.
inputs:
  a: {dist: normal, mean: 0, sd: 1}
  b: {dist: lognormal, log_mean: 0, log_sd: 1}
  grade: {dist: choice, values: [soft, hard]}
  k: {dist: constant, value: 2}
model:
  command: echo "$ALEA_RUN" >> "$STUDY/launches"; read -r line < deck; echo "$line"
  templates: [deck]
  outputs: {y: {}, twice: {formula: 2*y}}
analyses:
  ranking: {method: sobol, samples: 32, outputs: [y]}
  spread: {method: moments, samples: 64, sampler: lhs, outputs: [twice]}
  plain: {method: monte-carlo, event: y < 2, samples: 80}
  rare: {method: subset, event: y < 0, samples: 100, scout: false}
  effects: {method: morris, trajectories: 16, outputs: [y]}
