"""Rewrites the boosted model for Debian's XGBoost 1.7, which reads the base score as a number and not as a list."""

import json

import table
import xgboost

folder = table.WORK / "boosted"
model = json.loads(xgboost.Booster(model_file=folder / "xgboost.ubj").save_raw("json"))
settings = model["learner"]["learner_model_param"]
settings["base_score"] = settings["base_score"].strip("[]")
(folder / "xgboost.json").write_text(json.dumps(model))
