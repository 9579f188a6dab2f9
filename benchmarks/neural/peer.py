"""Trains scikit-learn's MLP from several seeds, and leaves the last network as raw floats and as an ONNX model."""

import sys
import time
import warnings
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import table
from onnx import TensorProto, helper, numpy_helper
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPRegressor


def export(model: MLPRegressor) -> None:
    nodes, tensors, source = [], [], "x"
    for index, parts in enumerate(zip(model.coefs_, model.intercepts_, strict=True)):
        names = [f"weights{index}", f"biases{index}"]
        for name, values in zip(names, parts, strict=True):
            values.tofile(table.WORK / f"mlp-{name}.f32")
            tensors.append(numpy_helper.from_array(values, name))
        last = index == len(model.coefs_) - 1
        nodes.append(helper.make_node("Gemm", [source, *names], ["y" if last else f"sums{index}"]))
        if not last:
            source = f"outputs{index}"
            nodes.append(helper.make_node("Relu", [f"sums{index}"], [source]))
    x = helper.make_tensor_value_info("x", TensorProto.FLOAT, [1, table.FEATURES])
    y = helper.make_tensor_value_info("y", TensorProto.FLOAT, [1, 1])
    graph = helper.make_graph(nodes, "mlp", [x], [y], tensors)
    network = helper.make_model(graph, ir_version=8, opset_imports=[helper.make_opsetid("", 17)])
    (table.WORK / "mlp.onnx").write_bytes(network.SerializeToString())


def link_runtime() -> None:
    package = find_spec("onnxruntime")
    assert package is not None and package.origin is not None
    link = table.WORK / "libonnxruntime.so"
    link.unlink(missing_ok=True)
    link.symlink_to(next(Path(package.origin).parent.glob("capi/libonnxruntime.so.*")))


def main(rows: int, epochs: int, seeds: int) -> None:
    warnings.simplefilter("ignore", ConvergenceWarning)
    x, y = table.read("train", rows)
    test_x, test_y = table.read("test")
    seconds, errors = [], []
    for seed in range(seeds):
        model = MLPRegressor(hidden_layer_sizes=(64, 32), max_iter=epochs, n_iter_no_change=epochs, random_state=seed)
        start = time.process_time()
        model.fit(x, y)
        seconds.append(time.process_time() - start)
        errors.append(np.sqrt(np.mean((model.predict(test_x) - test_y) ** 2)))
    export(model)
    link_runtime()
    print("seconds", min(seconds))
    print("error", np.mean(errors))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
