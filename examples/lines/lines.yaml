# What sets the sag of a cantilever? The model is a process that starts once for
# each slot, and answers a line of JSON with a line of JSON. Needs Python 3.
#
#   coordinator check lines.yaml --try    one run, to see that it is read right
#   coordinator run lines.yaml            the study; run it again to resume

inputs:
  F: {dist: lognormal, mean: 300, sd: 30}        # load, N
  E: {dist: lognormal, mean: 70e9, sd: 3.5e9}    # Young's modulus, Pa
  L: {dist: uniform, min: 2.5, max: 2.6}         # length, m
  I: {dist: constant, value: 1.4e-7}             # second moment of area, m^4

model:
  protocol: lines
  command: python3 model.py
  files: [model.py]
  timeout: 1m    # a process that hangs is then replaced
  outputs:
    tip: {}
    shape: {}    # a list, so a vector

analyses:
  ranking: {method: sobol, samples: 1024, outputs: [tip]}
