# Which inputs of the Ishigami function matter? It needs no simulator.
#
#   coordinator check ishigami.yaml    the inputs' laws, and the cost in runs
#   coordinator run ishigami.yaml      the study; run it again to resume

inputs:
  x1: {dist: uniform, min: -pi, max: pi}
  x2: {dist: uniform, min: -pi, max: pi}
  x3: {dist: uniform, min: -pi, max: pi}

model:
  # To study your own code, give a command and say how to read its outputs:
  #   command: ./solver --speed {{x1}} deck.inp
  #   templates: [deck.inp]
  #   files: [solver]
  #   outputs:
  #     y: {regex: 'drag\s*=\s*(\S+)'}
  outputs:
    y:
      formula: sin(x1) + 7*sin(x2)^2 + 0.1*x3^4*sin(x1)

analyses:
  # The true first-order indices are 0.314, 0.442 and 0; the total ones 0.558,
  # 0.442 and 0.244.
  ranking: {method: sobol, samples: 4096}
