# Which inputs of Ishigami's function matter? The model is a UM-Bridge server.
#
#   python3 server.py &                      a small one, or use your own
#   coordinator check umbridge.yaml --try    one run, to see that the sizes fit
#   coordinator run umbridge.yaml            the study; run it again to resume

inputs:
  # In the order of the server's input vectors.
  x1: {dist: uniform, min: -pi, max: pi}
  x2: {dist: uniform, min: -pi, max: pi}
  x3: {dist: uniform, min: -pi, max: pi}

model:
  umbridge:
    url: http://127.0.0.1:4242
    name: forward
    config: {a: 7, b: 0.1}
  timeout: 1m
  max_parallel: 4    # requests at a time, over all workers
  outputs:
    y: {}

analyses:
  ranking: {method: sobol, samples: 512}
