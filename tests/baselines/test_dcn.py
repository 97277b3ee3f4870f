import numpy as np
import torch
from sklearn.metrics import adjusted_rand_score

from baselines.common.dcn_network import Trainer


def trainer_for(X):
    return Trainer(X, [50, 50, 200, 10], 0.002, 128, mixed_precision=False, seed=0)


def test_the_layers_are_those_of_the_source(blobs):
    trainer = trainer_for(blobs[0])
    encoder, decoder = (
        "".join(type(layer).__name__[0] for layer in net) for net in (trainer.encoder, trainer.decoder)
    )
    assert (encoder, decoder) == ("LR" + "LRB" * 3, "LRB" * 3 + "L")


def test_centres_move_as_if_updated_sample_by_sample(blobs):
    rng, trainer = np.random.default_rng(0), trainer_for(blobs[0])
    centres, counts, codes = rng.normal(size=(3, 10)), np.full(3, 100), rng.normal(size=(50, 10))
    trainer.place_centres(centres)
    trainer.move_centres(torch.tensor(codes, dtype=torch.float32, device=trainer.device))
    for code, j in zip(codes, np.linalg.norm(codes[:, None] - centres, axis=2).argmin(axis=1), strict=True):
        counts[j] += 1
        centres[j] += (code - centres[j]) / counts[j]
    np.testing.assert_allclose(trainer.centres.cpu(), centres, atol=1e-5)


def test_planted_groups_are_found_even_if_the_last_batch_is_one_row(blobs, labels_of):
    X, y = (part[:385] for part in blobs)
    labels = labels_of("dcn", X, n_classes=4, pretrain_epochs=5, epochs=2)
    assert adjusted_rand_score(y, labels) > 0.95
