# Which components of a Sallen-Key low-pass filter set its cutoff and its peak?
# Needs ngspice (Debian and Ubuntu: apt install ngspice).
#
#   coordinator check filter.yaml --try    one run, to see that it is read right
#   coordinator run filter.yaml            the study; run it again to resume

inputs:
  # Resistors with a standard deviation of 1%, in ohms.
  R1: {dist: normal, mean: 10e3, sd: 100}
  R2: {dist: normal, mean: 10e3, sd: 100}
  RA: {dist: normal, mean: 10e3, sd: 100}
  RB: {dist: normal, mean: 12.3e3, sd: 123}
  # Capacitors within 5% of 22 nF, in farads.
  C1: {dist: uniform, min: 20.9e-9, max: 23.1e-9}
  C2: {dist: uniform, min: 20.9e-9, max: 23.1e-9}

model:
  # Each run has a fresh folder, with the template's {{R1}} ... filled in.
  command: ngspice -b filter.cir
  templates: [filter.cir]
  timeout: 1m
  outputs:
    cutoff: {regex: '^cutoff_hz\s*=\s*(\S+)'}
    peak: {regex: '^peak_db\s*=\s*(\S+)'}

analyses:
  # 512 rows of 8 runs. Raise it later: only the new rows will be run.
  ranking: {method: sobol, samples: 512}
