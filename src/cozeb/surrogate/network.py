"""Ensembles of tanh networks as plain arrays. Whatever trained them, prediction is NumPy."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from cozeb.arrays import Floats

Layers: TypeAlias = list[tuple[Floats, Floats]]
"""Weights [input, output] and biases of each layer. All but the last are followed by tanh."""
BLOCK = 128
"""Designs whose hidden layers fit in a processor's cache."""


@dataclass(frozen=True)
class Structure:
    hidden: tuple[int, ...]
    """Units in each hidden layer."""
    fitting: Literal["solved", "trained"]
    """`solved` draws the hidden layer at random and solves for the output layer alone."""
    gain: float = 1.0
    """On the inputs. The larger it is, the more sharply the network can bend."""


@dataclass(frozen=True)
class Ensemble:
    """Networks of one structure. Each array has the members on its first axis."""

    weights: tuple[Floats, ...]
    biases: tuple[Floats, ...]

    @classmethod
    def of(cls, members: Sequence[Layers]) -> "Ensemble":
        layers = list(zip(*members, strict=True))
        weights, biases = (
            tuple(np.stack([member[part] for member in layer]).astype(float) for layer in layers)
            for part in (0, 1)
        )
        return cls(weights, biases)

    def last_hidden(self, features: Floats) -> Floats:
        """[member, design, unit]"""
        signal = features
        for weight, bias in zip(self.weights[:-1], self.biases[:-1], strict=True):
            signal = signal @ weight
            signal += bias[:, None]
            np.tanh(signal, out=signal)
        return signal

    def members(self, features: Floats) -> Floats:
        """[member, design, output]"""
        starts = range(0, max(len(features), 1), BLOCK)
        parts = [self.last_hidden(features[at : at + BLOCK]) @ self.weights[-1] for at in starts]
        return np.concatenate(parts, axis=1) + self.biases[-1][:, None]

    def predict(self, features: Floats) -> Floats:
        """The members' mean, as [design, output]."""
        return np.asarray(self.members(features).mean(axis=0))

    def refitted(
        self, features: Floats, targets: Floats, counts: Floats, ridge: float
    ) -> "Ensemble":
        """With each output layer moved, by ridge regression, to fit runs that count so much."""
        misses = targets - self.members(features)
        weights, biases = [], []
        for hidden, miss in zip(self.last_hidden(features), misses, strict=True):
            centre = np.average(hidden, axis=0, weights=counts)
            weighted = (hidden - centre).T * counts
            gram = weighted @ (hidden - centre) + ridge * np.eye(hidden.shape[1])
            weights.append(np.linalg.solve(gram, weighted @ miss))
            biases.append(np.average(miss, axis=0, weights=counts) - centre @ weights[-1])
        return Ensemble(
            (*self.weights[:-1], self.weights[-1] + np.stack(weights)),
            (*self.biases[:-1], self.biases[-1] + np.stack(biases)),
        )
