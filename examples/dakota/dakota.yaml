# What sets the margin of a bar in tension? The model is a Dakota driver, unchanged.
#
#   coordinator check dakota.yaml --try    one run, to see that it is read right
#   coordinator run dakota.yaml            the study; run it again to resume

inputs:
  # The parameters file lists them in this order.
  F: {dist: normal, mean: 75e3, sd: 5e3}     # load, N
  R: {dist: lognormal, mean: 300, sd: 30}    # strength, MPa
  D: {dist: constant, value: 20}             # diameter, mm

model:
  protocol: dakota    # or dakota-aprepro
  command: sh driver.sh
  files: [driver.sh]
  timeout: 1m
  outputs:
    # In the order of the results file.
    stress: {}
    margin: {}

analyses:
  ranking: {method: sobol, samples: 128}
