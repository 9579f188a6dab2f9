"""run_peers.py SCRIPT ARGS...: runs the peers' script on current libraries.

It was written for scikit-learn 1.2, where the first argument of MLPRegressor is its layers; now that is the loss.
"""

import runpy
import sys

from sklearn import neural_network

regressor = neural_network.MLPRegressor
neural_network.MLPRegressor = lambda layers, **settings: regressor(hidden_layer_sizes=layers, **settings)
sys.argv.pop(0)
runpy.run_path(sys.argv[0], run_name="__main__")
