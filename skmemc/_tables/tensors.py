"""PyTorch tensors as NumPy or SciPy arrays. They are known by their methods."""

from typing import Any

from scipy import sparse


def untensored(values: Any) -> Any:
    """Return a tensor of any device and layout as an array, and anything else as it is."""
    if not (hasattr(type(values), "detach") and hasattr(type(values), "layout")):
        return values
    tensor = values.detach().cpu()
    if tensor.is_floating_point() and tensor.element_size() < 4:  # NumPy has no bfloat16.
        tensor = tensor.float()
    if "sparse" not in str(tensor.layout):
        return tensor.numpy()
    if tensor.ndim != 2:
        return tensor.to_dense().numpy()
    entries = tensor.to_sparse_coo().coalesce()
    return sparse.csr_array(
        (entries.values().numpy(), tuple(entries.indices().numpy())), tuple(entries.shape)
    )
