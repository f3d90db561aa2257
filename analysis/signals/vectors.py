"""Row-wise algebra of vectors, and of quaternions as rows of w, x, y, z."""

import numpy as np

from analysis.walk import Array


def dot(a: Array, b: Array) -> Array:
    return np.einsum("ij,ij->i", a, b)


def cross(a: Array, b: Array) -> Array:
    """As `np.cross`, which is several times slower on short arrays."""
    (ax, ay, az), (bx, by, bz) = a.T, b.T
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx]).T


def rows(vectors: Array, index: np.ndarray) -> Array:
    """`vectors[index]`, with contiguous columns."""
    return vectors.T.take(index, axis=1).T


def unit(vectors: Array) -> Array:
    """One vector, or one a row. Zero stays zero."""
    sizes = np.sqrt(np.einsum("...j,...j->...", vectors, vectors))
    return vectors / np.maximum(sizes, 1e-12)[..., None]


def rotate(quaternions: Array, vectors: Array) -> Array:
    """One vector, or one a row, turned by each quaternion."""
    (w, x, y, z), (a, b, c) = np.ascontiguousarray(quaternions.T), vectors.T
    i, j, k = 2 * (y * c - z * b), 2 * (z * a - x * c), 2 * (x * b - y * a)
    return np.array([a + w * i + y * k - z * j, b + w * j + z * i - x * k, c + w * k + x * j - y * i]).T


def inverse(quaternions: Array) -> Array:
    return quaternions * np.array([1.0, -1, -1, -1])


def unrotate(quaternions: Array, vectors: Array) -> Array:
    return rotate(inverse(quaternions), vectors)


def product(second: Array, first: Array) -> Array:
    """The rotation by one quaternion and then by another. Either may be one, or one a row."""
    (w, x, y, z), (a, b, c, d) = second.T, first.T
    return np.array(
        [
            w * a - x * b - y * c - z * d,
            w * b + x * a + y * d - z * c,
            w * c - x * d + y * a + z * b,
            w * d + x * c - y * b + z * a,
        ]
    ).T


def twist_deg(before: Array, after: Array, axes: Array) -> Array:
    """The part of the rotation from one attitude to another that is about the given axis."""
    turn = product(after, inverse(before))
    return np.degrees(2 * np.arctan2(dot(turn[:, 1:], axes), turn[:, 0]))
