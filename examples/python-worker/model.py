"""Ishigami's function: imported by worker.py, and a command for any other worker."""

import json
from math import sin
from pathlib import Path


def evaluate(x: dict[str, float]) -> dict[str, float]:
    return {"y": sin(x["x1"]) + 7 * sin(x["x2"]) ** 2 + 0.1 * x["x3"] ** 4 * sin(x["x1"])}


if __name__ == "__main__":
    print("y =", evaluate(json.loads(Path("inputs.json").read_text()))["y"])
