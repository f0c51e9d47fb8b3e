"""A cantilever's sag. Slow imports and set-up would go above the loop, and run once."""

import json
import sys

for line in sys.stdin:
    x = json.loads(line)
    tip = x["F"] * x["L"] ** 3 / (3 * x["E"] * x["I"])
    shape = [tip * s**2 * (3 - s) / 2 for s in (0.25, 0.5, 0.75)]
    print(json.dumps({"tip": tip, "shape": shape}), flush=True)
