"""The cell prices behind a bound, as a file: a NumPy `.npz` archive that holds no pickle."""

import zipfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mssm_mp.core.arrays import Floats
from mssm_mp.core.errors import InputError
from mssm_mp.core.files import PathLike, atomic

FORMAT = 1


@dataclass(frozen=True, eq=False)
class Certificate:
    prices: Floats
    """One for each cell, oriented as the matrix was read."""
    bound: float
    """What they are said to prove."""

    def save(self, path: PathLike) -> None:
        with atomic(path) as temporary, temporary.open("wb") as file:
            np.savez_compressed(file, format=FORMAT, prices=self.prices, bound=self.bound)

    @classmethod
    def load(cls, path: PathLike) -> "Certificate":
        try:
            with Path(path).expanduser().open("rb") as file, np.load(file, allow_pickle=False) as archive:
                version = int(archive["format"])
                if version == FORMAT:
                    return cls(archive["prices"].astype(np.float64), float(archive["bound"]))
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
        except (ValueError, KeyError, TypeError, EOFError, AttributeError, zipfile.BadZipFile) as error:
            raise InputError(
                f"{path} is not a certificate. Save one with solve --certificate PATH."
            ) from error
        raise InputError(f"The certificate has format {version}, not {FORMAT}. Upgrade mssm-mp.")
