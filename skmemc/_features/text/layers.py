"""BERT's layers as a graph for ONNX Runtime, made from the weights: few models come with one."""

import os
from pathlib import Path
from typing import Any

import numpy as np

_TYPES = {"F64": "<f8", "F32": "<f4", "F16": "<f2", "BF16": "<u2"}


def read_weights(path: Path) -> dict[str, np.ndarray]:
    """Return a safetensors file's weights in float32, under the names that BERT has today."""
    from safetensors import deserialize

    weights = {}
    for name, tensor in deserialize(path.read_bytes()):
        if tensor["dtype"] in _TYPES:
            values = np.frombuffer(tensor["data"], _TYPES[tensor["dtype"]]).reshape(tensor["shape"])
            if tensor["dtype"] == "BF16":  # The upper half of a float32.
                values = (values.astype(np.uint32) << 16).view(np.float32)
            name = name.removeprefix("bert.").replace(".gamma", ".weight").replace(".beta", ".bias")
            weights[name] = values.astype(np.float32, copy=False)
    return weights


class Layers:
    """Maps texts of one length, as token numbers, to the last layer's state of each token."""

    def __init__(self, weights: dict[str, np.ndarray], config: dict, rounded: bool) -> None:
        os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")  # Or it reports to its maker.
        import onnxruntime
        from onnx import TensorProto, helper

        self._weights, self._config, self._rounded = weights, config, rounded
        self._graph = helper.make_graph([], "bert", [], [])
        self._graph.input.append(helper.make_tensor_value_info("x", TensorProto.FLOAT, None))
        x = self._norm("embeddings", "x")
        for number in range(config["num_hidden_layers"]):
            x = self._layer(f"encoder.layer.{number}", x)
        self._graph.output.append(helper.make_tensor_value_info(x, TensorProto.FLOAT, None))
        versions = [helper.make_opsetid("", 17), helper.make_opsetid("com.microsoft", 1)]
        model = helper.make_model(self._graph, opset_imports=versions, ir_version=8)
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1  # A thread for each batch is faster.
        options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_DISABLE_ALL
        self._session = onnxruntime.InferenceSession(
            model.SerializeToString(), options, providers=["CPUExecutionProvider"]
        )

    def __call__(self, tokens: np.ndarray) -> np.ndarray:
        x = self._weights["embeddings.word_embeddings.weight"][tokens]
        x += self._weights["embeddings.position_embeddings.weight"][: tokens.shape[1]]
        x += self._weights["embeddings.token_type_embeddings.weight"][0]
        return self._session.run(None, {"x": x})[0]

    def _layer(self, name: str, x: str) -> str:
        parts = [f"{name}.attention.self.{part}" for part in ("query", "key", "value")]
        biases = np.concatenate([self._weights[f"{part}.bias"] for part in parts])
        heads = self._config["num_attention_heads"]
        products = self._products(x, *parts)
        attended = self._add("com.microsoft.MultiHeadAttention", *products, biases, num_heads=heads)
        x = self._output(f"{name}.attention.output", attended, x)
        inner = f"{name}.intermediate.dense"
        bias = self._weights[f"{inner}.bias"]
        activated = self._add("com.microsoft.BiasGelu", *self._products(x, inner), bias)
        return self._output(f"{name}.output", activated, x)

    def _output(self, name: str, x: str, residual: str) -> str:
        bias = self._weights[f"{name}.dense.bias"]
        x = self._add("Add", *self._products(x, f"{name}.dense"), bias)
        return self._norm(name, self._add("Add", x, residual))

    def _norm(self, name: str, x: str) -> str:
        scale, shift = (self._weights[f"{name}.LayerNorm.{part}"] for part in ("weight", "bias"))
        epsilon = self._config.get("layer_norm_eps", 1e-12)
        return self._add("LayerNormalization", x, scale, shift, epsilon=epsilon)

    def _products(self, x: str, *names: str) -> list[str]:
        """Multiply by each of these matrices, in 8-bit integers if the layers are rounded."""
        matrices = [self._weights[f"{name}.weight"].T for name in names]
        if not self._rounded:
            return [self._add("MatMul", x, matrix) for matrix in matrices]
        # Each token has its own scale, so that no text's embedding depends on its batch.
        size = self._add("ReduceMax", self._add("Abs", x), axes=[-1])
        step, zero = np.float32(1 / 127), np.uint8(128)
        x = self._add("QuantizeLinear", self._add("Div", x, size), step, zero)
        products = []
        for matrix in matrices:
            # Weights beyond 64 overflow on processors that add pairs of products in 16 bits.
            steps = np.abs(matrix).max(axis=0) / 64 + np.float32(1e-30)
            levels = np.round(matrix / steps).astype(np.int8)
            product = self._add("com.microsoft.MatMulIntegerToFloat", x, levels, step, steps, zero)
            products.append(self._add("Mul", product, size))
        return products

    def _add(self, operator: str, *inputs: Any, **attributes: Any) -> str:
        """Add an operator on earlier results or on arrays, and return its result's name."""
        from onnx import helper, numpy_helper

        result, (domain, _, kind) = f"step {len(self._graph.node)}", operator.rpartition(".")
        names = [x if isinstance(x, str) else f"{result}.{i}" for i, x in enumerate(inputs)]
        for name, x in zip(names, inputs, strict=True):
            if not isinstance(x, str):
                self._graph.initializer.append(numpy_helper.from_array(np.asarray(x), name))
        self._graph.node.append(
            helper.make_node(kind, names, [result], domain=domain, **attributes)
        )
        return result
