# Can we guarantee that the tip of a steel cantilever bends by less than 23 mm,
# but for one case in 10,000? And which inputs would make it bend more?
# Needs CalculiX (Debian and Ubuntu: apt install calculix-ccx).
#
#   coordinator check beam.yaml --try    one run, to see that it is read right
#   coordinator run beam.yaml            the study; run it again to resume

inputs:
  # SI units. Each law is given by the mean and the sd of the quantity itself.
  F: {dist: lognormal, mean: 2400, sd: 240}      # load at the tip
  E: {dist: lognormal, mean: 210e9, sd: 10.5e9}  # Young's modulus
  L: {dist: lognormal, mean: 1, sd: 0.01}        # length
  B: {dist: lognormal, mean: 0.03, sd: 0.0009}   # width
  H: {dist: lognormal, mean: 0.05, sd: 0.0015}   # height, along the load

model:
  # Each run has a fresh folder, with the template's {{F}} ... filled in.
  command: ccx beam
  templates: [beam.inp]
  # ccx reads only 20 characters of a number, and says nothing: it would take
  # 1.234567890123456e-05 for 1.23. This format always fits, and max_width makes
  # any longer number an error.
  number_format: "%.13g"
  max_width: 20
  timeout: 1m
  outputs:
    # The displacement along y of node 17, the tip, in metres.
    deflection: {file: beam.dat, regex: '^\s*17\s+\S+\s+(\S+)'}

analyses:
  # The guarantee, in about 5,000 runs; plain Monte Carlo would need 30,000 even
  # if none of them met the event. explain makes no further run.
  risk: {method: subset, event: deflection > 0.023, risk: 1e-4, explain: true}
  # A second opinion from a few dozen runs. It is an approximation, with no bound.
  design: {method: form, event: deflection > 0.023}
  # A deflection that 95% of the beams stay under, with 95% confidence: 59 runs.
  usual: {method: quantile, level: 0.95}
