"""A finite set of points, given exactly."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Witness:
    """The points x_j = numerators[j](z) / g′(z), one for each zero z of the squarefree g = `modulus`.

    Polynomials are integer coefficients, constant term first. The linear form Σ form[j]·x_j takes the
    value z at the point of z, so the points are distinct. This is a claim until the verifier has checked it.
    """

    form: tuple[int, ...]
    modulus: tuple[int, ...]
    numerators: tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class ModularPoints:
    """The points x_j = coordinates[j](z) over the closure of F_p, at the zeros of the monic `modulus`.

    As in a Witness, the linear form takes the value z, and all of this is a claim until it is checked.
    """

    prime: int
    form: tuple[int, ...]
    modulus: tuple[int, ...]
    coordinates: tuple[tuple[int, ...], ...]
