# A worker in another language: worker.py calls model.py in its own process.
# Needs protoc and gRPC for Python (Debian and Ubuntu: apt install
# protobuf-compiler python3-grpcio python3-protobuf).
#
#   protoc --python_out=. worker.proto
#   coordinator run python-worker.yaml --workers 0 &
#   python3 worker.py python-worker.campaign/join.json

inputs:
  x1: {dist: uniform, min: -pi, max: pi}
  x2: {dist: uniform, min: -pi, max: pi}
  x3: {dist: uniform, min: -pi, max: pi}

model:
  # worker.py has no use for the command. It serves `check --try`, `rerun` and
  # ordinary workers, and shipping the file makes an edit of it a change of model.
  command: python3 model.py
  files: [model.py]
  outputs:
    y: {}

analyses:
  ranking: {method: sobol, samples: 512}
