"""Graph convolutional networks (Kipf and Welling, 2017) as peers. Only this file needs PyTorch."""

import time
from itertools import pairwise

import numpy as np
import scipy.sparse as sp
import torch
from torch import nn
from torch.nn.functional import cross_entropy, dropout, relu

WIDTH, EPOCHS, DROPOUT, LEARNING_RATE, WEIGHT_DECAY = 64, 200, 0.5, 0.01, 5e-4
TIMED_EPOCHS = 3


class Product(torch.autograd.Function):
    """A sparse matrix times a tensor, by SciPy: on a CPU, PyTorch's backward pass is slower."""

    @staticmethod
    def forward(context, matrix: sp.csr_matrix, rows: torch.Tensor) -> torch.Tensor:
        context.matrix = matrix
        return torch.from_numpy(matrix @ rows.detach().numpy())

    @staticmethod
    def backward(context, gradient: torch.Tensor) -> tuple:
        return None, torch.from_numpy(context.matrix.T @ gradient.numpy())


def probabilities(
    smoothing: sp.csr_matrix, rows: np.ndarray, nodes: np.ndarray, codes: np.ndarray, seed: int
) -> np.ndarray:
    """Train two layers on the labelled nodes, and return every node's class probabilities."""
    torch.manual_seed(seed)
    smoothing = sp.csr_matrix(smoothing, dtype=np.float32)
    inputs = torch.from_numpy(smoothing @ rows.astype(np.float32))
    first, second = nn.Linear(rows.shape[1], WIDTH), nn.Linear(WIDTH, codes.max() + 1)

    def logits(step: sp.csr_matrix, seen: torch.Tensor, training: bool) -> torch.Tensor:
        return second(Product.apply(step, dropout(relu(first(seen)), DROPOUT, training)))

    # The loss depends on the labelled nodes' neighbours alone.
    near = np.unique(smoothing[nodes].indices)
    step, seen, targets = smoothing[nodes][:, near], inputs[near], torch.from_numpy(codes)
    parameters = [*first.parameters(), *second.parameters()]
    optimiser = torch.optim.Adam(parameters, LEARNING_RATE, weight_decay=WEIGHT_DECAY, fused=True)
    for _ in range(EPOCHS):
        optimiser.zero_grad()
        cross_entropy(logits(step, seen, True), targets).backward()
        optimiser.step()
    with torch.no_grad():
        return logits(smoothing, inputs, False).softmax(dim=1).numpy()


def epoch_seconds(
    smoothing: sp.csr_matrix,
    features: np.ndarray,
    nodes: np.ndarray,
    codes: np.ndarray,
    layers: int,
    width: int,
    norm: str | None,
) -> float:
    """Return the processor time of one training step of a deep GCN on the whole graph.

    With a `norm`, "layer" or "batch", each layer also has a linear residual connection.
    """
    torch.set_num_threads(1)
    smoothing, inputs = sp.csr_matrix(smoothing, dtype=np.float32), torch.from_numpy(features)
    sizes = list(pairwise([features.shape[1], *[width] * layers]))
    convolutions, residuals = (nn.ModuleList(nn.Linear(*size) for size in sizes) for _ in range(2))
    make_norm = {"layer": nn.LayerNorm, "batch": nn.BatchNorm1d, None: nn.Identity}[norm]
    norms, last = nn.ModuleList(make_norm(width) for _ in sizes), nn.Linear(width, codes.max() + 1)
    optimiser = torch.optim.Adam(nn.ModuleList([convolutions, residuals, norms, last]).parameters())
    times = []
    for _ in range(TIMED_EPOCHS + 1):
        start, hidden = time.process_time(), inputs
        optimiser.zero_grad()
        for convolution, residual, normalise in zip(convolutions, residuals, norms, strict=True):
            mixed = Product.apply(smoothing, convolution(hidden))
            hidden = dropout(relu(normalise(mixed + residual(hidden) if norm else mixed)), DROPOUT)
        cross_entropy(last(hidden[nodes]), torch.from_numpy(codes)).backward()
        optimiser.step()
        times.append(time.process_time() - start)
    return float(np.median(times[1:]))
