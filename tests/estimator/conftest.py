import pytest
from sklearn.datasets import make_blobs


@pytest.fixture
def blobs():
    """Three far-apart groups of 120, 80 and 50 positive rows, and their classes."""
    centres = [[60, 10, 10, 10], [10, 60, 10, 10], [10, 10, 60, 10]]
    return make_blobs([120, 80, 50], centers=centres, random_state=0)


@pytest.fixture(params=["auto", "leiden", "louvain", "lpa", "dane", "mutual", "hybrid"])
def propagation(request):
    return request.param


@pytest.fixture(params=["exact", "fast", "nndescent"])
def knn(request):
    return request.param


@pytest.fixture(params=["exact", "fast"])
def native_knn(request):
    """For what PyNNDescent does not promise, or takes long to compile."""
    return request.param
