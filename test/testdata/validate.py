"""validate.py SCHEMA FILE...: the schema takes each file, and none with an unknown key."""

import json
import sys
from pathlib import Path

import jsonschema
import yaml

SECTIONS = {"name", "seed", "inputs", "dependence", "model", "analyses", "slurm"}
WRONG = [
    "inputs: {x: {dist: normal, min: 0}}",
    "inputs: {x: {dist: nromal}}",
    "inputs: {x: {mean: 0}}",
    "inputs: {x: 3}",
    "model: {keep: some}",
    "model: {retries: 1.5}",
    "analyses: {a: {method: sobol, event: y > 1}}",
    "analyses: {a: {method: sobol, samples: many}}",
    "analyses: {a: {method: design, kind: lhs, foldover: true}}",
]


def closed_mappings(campaign):
    yield campaign
    model, blocks = campaign.get("model", {}), campaign.get("dependence", [])
    yield from (campaign.get("slurm"), campaign.get("model"), model.get("umbridge"))
    yield from blocks if isinstance(blocks, list) else [blocks]
    yield from model.get("outputs", {}).values()
    for entry in [*campaign["inputs"].values(), *campaign["analyses"].values()]:
        yield entry
        yield from (entry.get(key) for key in ("stop", "data", "explain", "reduction"))


def whole(part):
    return {"inputs": {}, "analyses": {}, **part}


schema = json.loads(Path(sys.argv[1]).read_text())
jsonschema.Draft7Validator.check_schema(schema)
validator = jsonschema.Draft7Validator(schema)
faults, accepted, rejected = [], 0, 0
for path in sys.argv[2:]:
    part = yaml.safe_load(Path(path).read_text(encoding="utf-8"))
    if not isinstance(part, dict) or not SECTIONS & part.keys():
        continue  # a single option, or another tool's file
    campaign = whole(part)
    faults += [f"{path}: {list(e.path)}: {e.message}" for e in validator.iter_errors(campaign)]
    accepted += 1
    for mapping in closed_mappings(campaign):
        if isinstance(mapping, dict):
            before = repr(mapping)
            mapping["misspelt"] = 1
            if validator.is_valid(campaign):
                faults.append(f"{path}: an unknown key passes in {before}")
            del mapping["misspelt"]
            rejected += 1
faults += [f"passes: {text}" for text in WRONG if validator.is_valid(whole(yaml.safe_load(text)))]
print(accepted, "campaigns,", rejected, "unknown keys")
sys.exit("\n".join(faults) or None)
