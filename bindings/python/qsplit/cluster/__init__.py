"""One formula on the workers of a Dask cluster. It needs `pip install 'qsplit[cluster]'`.

`python -m qsplit.cluster FILE --local N` does the same from a shell.
"""

try:
    import distributed  # noqa: F401
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "qsplit.cluster needs Dask: install qsplit with its extra [cluster]", name=error.name
    ) from None

from ._driver import ClusterOptions, solve

__all__ = ["ClusterOptions", "solve"]
