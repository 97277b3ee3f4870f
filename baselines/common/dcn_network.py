"""The network of DCN and its two kinds of training epoch."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import torch
from torch import nn

from cluprop.stages import runtime

ENCODING_ROWS = 4096
FIRST_COUNT = 100  # each centre starts as if it had seen this many codes


def _layers(widths: Sequence[int]) -> list[nn.Module]:
    """Linear, ReLU and batch normalisation for each step between ``widths``."""
    return [
        layer
        for inputs, outputs in pairwise(widths)
        for layer in (nn.Linear(inputs, outputs), nn.ReLU(), nn.BatchNorm1d(outputs))
    ]


def _mean_and_deviation(X: np.ndarray) -> tuple[float, float]:
    """Over all entries at once: on MNIST these are the source's constants."""
    blocks = runtime.spans(len(X), ENCODING_ROWS)
    mean = sum(X[start:stop].sum(dtype=np.float64) for start, stop in blocks) / X.size
    variance = sum(np.square(X[start:stop] - mean).sum() for start, stop in blocks) / X.size
    return float(mean), float(np.sqrt(variance)) or 1.0


def _has_bfloat16(device: torch.device) -> bool:
    if device.type == "cuda":
        return torch.cuda.is_bf16_supported(including_emulation=False)
    return bool(torch.cpu.get_capabilities().get("avx512_bf16"))


class Trainer:
    """An autoencoder, its optimiser and the centres in its code space. It can be pickled between epochs."""

    def __init__(
        self,
        X: np.ndarray,
        widths: Sequence[int],
        learning_rate: float,
        batch_size: int,
        mixed_precision: bool,
        seed: int,
    ) -> None:
        self.device = torch.device("cuda" if torch.cuda.is_available() else "cpu")
        self.mixed_precision = mixed_precision and _has_bfloat16(self.device)
        widths = [X.shape[1], *widths]
        with torch.random.fork_rng(devices=[]):
            torch.manual_seed(seed)
            encoder, decoder = _layers(widths), _layers(widths[::-1])
        del encoder[2]  # the first layer is not normalised
        self.encoder = nn.Sequential(*encoder).to(self.device)
        self.decoder = nn.Sequential(*decoder[:-2]).to(self.device)  # the output is linear
        self.optimizer = torch.optim.Adam(
            [*self.encoder.parameters(), *self.decoder.parameters()],
            lr=learning_rate,
            weight_decay=5e-4,
            fused=True,
        )
        self.mean, self.deviation = _mean_and_deviation(X)
        self.batch_size = batch_size
        self.rng = np.random.default_rng(seed)

    def pretrain_epoch(self, X: np.ndarray) -> None:
        for batch in self._batches(X):
            self._step(self._forward(batch)[1])

    def place_centres(self, centres: np.ndarray) -> None:
        self.centres = torch.tensor(centres, dtype=torch.float32, device=self.device)
        self.counts = torch.full((len(centres), 1), FIRST_COUNT, device=self.device)

    def clustering_epoch(self, X: np.ndarray, reconstruction_weight: float) -> None:
        for batch in self._batches(X):
            codes, reconstruction = self._forward(batch)
            nearest = self.move_centres(codes.detach())
            self._step(
                reconstruction_weight * reconstruction + (codes - self.centres[nearest]).square().sum() / 2
            )

    def move_centres(self, codes: torch.Tensor) -> torch.Tensor:
        """Add each code to the running mean of its nearest centre, and return which that is."""
        nearest = torch.cdist(codes, self.centres).argmin(dim=1)
        members = nn.functional.one_hot(nearest, len(self.centres)).T
        self.counts += members.sum(dim=1, keepdim=True)
        self.centres += members.float() @ (codes - self.centres[nearest]) / self.counts
        return nearest

    @torch.no_grad()
    def encode(self, X: np.ndarray) -> torch.Tensor:
        self.encoder.eval()
        return torch.cat(
            [self.encoder(self._tensor(X[a:b])) for a, b in runtime.spans(len(X), ENCODING_ROWS)]
        )

    def labels(self, X: np.ndarray) -> np.ndarray:
        return torch.cdist(self.encode(X), self.centres).argmin(dim=1).cpu().numpy()

    def _tensor(self, rows: np.ndarray) -> torch.Tensor:
        return (torch.tensor(rows, dtype=torch.float32, device=self.device) - self.mean) / self.deviation

    def _batches(self, X: np.ndarray) -> Iterator[torch.Tensor]:
        self.encoder.train()
        order = self.rng.permutation(len(X))
        for start, stop in runtime.spans(len(X), self.batch_size):
            if stop - start > 1:  # one row cannot be batch-normalised
                yield self._tensor(X[order[start:stop]])

    def _forward(self, batch: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        """The codes and the reconstruction error."""
        with torch.autocast(self.device.type, torch.bfloat16, enabled=self.mixed_precision):
            codes = self.encoder(batch)
            decoded = self.decoder(codes)
        return codes.float(), (decoded.float() - batch).square().sum()

    def _step(self, loss: torch.Tensor) -> None:
        self.optimizer.zero_grad()
        loss.backward()
        self.optimizer.step()
